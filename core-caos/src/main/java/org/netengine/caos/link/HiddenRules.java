package org.netengine.caos.link;

import java.nio.ByteBuffer;
import org.netengine.api.network.SwitchObserver;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Version;

/** Keeps the rules of a {@link SwitchObserver} from the modules, and from the core's own sweeps. */
final class HiddenRules {
  private HiddenRules() {}

  /** A switch's answer without them. Any but a list of rules that can be read stays as it is. */
  static byte[] removeFrom(byte[] answer) {
    boolean old = Header.version(answer) == Version.OF_10;
    int first = old ? 12 : 16;
    if (Kind.of(answer) != Kind.MULTIPART_REPLY
        || answer.length < first
        || Multipart.type(answer) != Multipart.FLOW) {
      return answer;
    }
    int cookieAt = old ? 64 : 24;
    ByteBuffer in = ByteBuffer.wrap(answer);
    int length;
    for (int at = first; at + cookieAt + Long.BYTES <= answer.length; at += length) {
      length = in.getChar(at);
      if (length <= cookieAt || at + length > answer.length) {
        break;
      }
      if (in.getLong(at + cookieAt) == SwitchObserver.COOKIE) {
        return removeFrom(
            ByteBuffer.allocate(answer.length - length)
                .put(answer, 0, at)
                .put(answer, at + length, answer.length - at - length)
                .putChar(2, (char) (answer.length - length))
                .array());
      }
    }
    return answer;
  }
}
