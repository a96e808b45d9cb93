package org.netengine.caos.targets;

import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.openflow.ActionCodec;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/**
 * A composed rule that an earlier owner has left in the switch.
 *
 * @param adding the command that would add it
 * @param deleting one that deletes it, and so names its place
 * @param packets with {@code bytes}, what the modules' rules have been credited with
 * @param silent the modules on whose silence it rests
 */
public record InheritedRule(
    int priority, byte[] adding, byte[] deleting, long packets, long bytes, List<Silent> silent) {
  /** A {@link Silence}, by the name of its module. */
  public record Silent(String module, Rewrite seen) {}

  public void write(Writer out) {
    out.u16(priority).bytes(adding).bytes(deleting).u64(packets).u64(bytes);
    out.list(
        silent,
        it -> {
          Writer edits = new Writer();
          ActionCodec.write(Version.OF_13, List.<Action>copyOf(it.seen.edits()), edits);
          out.text(it.module).block(edits.toBytes());
        });
  }

  public static InheritedRule read(Reader in) {
    return new InheritedRule(
        in.u16(),
        in.message(),
        in.message(),
        in.u64(),
        in.u64(),
        in.list(InheritedRule::readSilent));
  }

  private static Silent readSilent(Reader in) {
    String module = in.text();
    List<Action> edits = ActionCodec.read(Version.OF_13, Reader.of(in.block()));
    return new Silent(module, new Rewrite(edits.stream().map(Edit.class::cast).toList()));
  }
}
