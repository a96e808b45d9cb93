package net.floodlightcontroller.fake;

import com.google.common.util.concurrent.Futures;
import net.floodlightcontroller.core.FloodlightContext;
import net.floodlightcontroller.core.IOFConnectionBackend;
import net.floodlightcontroller.core.IOFMessageListener;
import net.floodlightcontroller.core.IOFSwitch;
import net.floodlightcontroller.routing.IRoutingDecision;
import org.apache.karaf.shell.api.action.Command;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.match.MatchField;

/** Plays the part that a packet's port names, and reports in the priority of a rule. */
public final class Actor implements IOFMessageListener {
  public enum Part {
    READ_NOTE,
    THROW,
    USE_THREAD,
    COUNT_REPLIES,
    DECIDE_DROP,
    HANG_UP
  }

  @Override
  public String getName() {
    return "actor";
  }

  @Override
  public Command receive(IOFSwitch sw, OFMessage message, FloodlightContext context) {
    IOFConnectionBackend connection = sw.connection();
    int port = ((OFPacketIn) message).getMatch().get(MatchField.IN_PORT).getPortNumber();
    switch (Part.values()[port - 1]) {
      case READ_NOTE -> report(connection, (int) context.getStorage().getOrDefault("note", 0));
      case THROW -> {
        report(connection, 1);
        throw new AssertionError("the actor forgot its lines");
      }
      case USE_THREAD -> new Thread(() -> report(connection, 2)).start();
      case COUNT_REPLIES -> {
        var request = connection.getOFFactory().buildTableStatsRequest().build();
        report(connection, Futures.getUnchecked(connection.writeStatsRequest(request)).size());
      }
      case DECIDE_DROP ->
          context
              .getStorage()
              .put(IRoutingDecision.CONTEXT_DECISION, (IRoutingDecision) () -> "DROP");
      case HANG_UP -> connection.disconnect();
    }
    return Command.CONTINUE;
  }

  private static void report(IOFConnectionBackend connection, int number) {
    connection.write(connection.getOFFactory().buildFlowAdd().setPriority(number).build());
  }
}
