package org.netengine.caos.link;

import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;

/** The type and code of an ERROR from a switch, and the start of the message that it refuses. */
public record SwitchError(Version version, int type, int code, byte[] quoted) {
  private static final int BAD_MATCH = 4;
  private static final int METER_MOD_FAILED = 12;

  public static SwitchError decode(byte[] message) {
    Reader in = Reader.body(message);
    return new SwitchError(Header.version(message), in.u16(), in.u16(), in.rest());
  }

  public Kind refused() {
    return quoted.length < Header.LENGTH ? Kind.UNKNOWN : Kind.of(quoted);
  }

  public boolean isTableFull() {
    return version == Version.OF_10 ? type == 3 && code == 0 : type == 5 && code == 1;
  }

  public boolean isAboutMatch() {
    return version != Version.OF_10 && type == BAD_MATCH;
  }

  public boolean isAboutMeter() {
    return version != Version.OF_10 && type == METER_MOD_FAILED;
  }

  @Override
  public String toString() {
    return "error type " + type + ", code " + code;
  }
}
