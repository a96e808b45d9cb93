package org.netengine.caos;

import java.util.List;
import org.netengine.caos.log.SwitchRecorder;
import org.netengine.caos.targets.InheritedRule;
import org.netengine.caos.targets.TargetState;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;

/**
 * All that the next owner of a switch needs to go on unnoticed.
 *
 * @param tables a whole record
 * @param acquaintances the modules that know the switch, and follow it
 */
record Handover(byte[] tables, List<Acquaintance> acquaintances, TargetState mode) {
  /** A module, on one backend, with what it has set on its connection. */
  public record Acquaintance(String module, String backend, byte[] settings) {}

  public byte[] encode() {
    Writer out = new Writer().u8(SwitchRecorder.FORMAT).block(tables);
    out.list(acquaintances, it -> out.text(it.module).text(it.backend).block(it.settings));
    out.text(mode.directOwner()).u8(mode.untracked() ? 1 : 0);
    return out.list(mode.rules(), it -> it.write(out)).toBytes();
  }

  public static Handover decode(byte[] bytes) {
    Reader in = Reader.of(bytes).skip(1);
    return new Handover(
        in.block(),
        in.list(it -> new Acquaintance(it.text(), it.text(), it.block())),
        new TargetState(in.text(), in.u8() != 0, in.list(InheritedRule::read)));
  }
}
