package example;

import java.util.List;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.netip.CoreAddress;

/** Floods every packet. Its one optional argument is the engine's port offset. */
public final class Hub implements App {
  @Override
  public void switchUp(Switch sw) {
    sw.send(FlowMod.add(Match.ALL, 1, List.of(Action.output(Port.FLOOD))));
  }

  public static void main(String[] arguments) {
    int portOffset = arguments.length == 0 ? 0 : Integer.parseInt(arguments[0]);
    RunningApp.start(CoreAddress.withOffset("127.0.0.1", portOffset), "Hub", new Hub());
  }
}
