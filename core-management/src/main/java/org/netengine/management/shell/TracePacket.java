package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.List;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.Tracer;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Topology;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.CompositionJson;
import org.netengine.management.text.Text;
import org.netengine.management.text.TraceReport;
import org.netengine.management.trace.NetworkTrace;
import org.netengine.management.trace.PacketText;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "trace",
    description =
        "Says what would happen to a packet, and why. It changes nothing and asks no module.")
public final class TracePacket extends ListingCommand {
  @Argument(
      name = "switch",
      description = "Where the packet enters: a name or a datapath id",
      required = true)
  @Completion(SwitchCompleter.class)
  String datapath = "";

  @Argument(
      index = 1,
      name = "packet",
      description = "As for ovs-ofctl: in_port=1,tcp,nw_dst=10.0.0.2,tp_dst=22",
      required = true,
      multiValued = true)
  List<String> packet = List.of();

  @Option(
      name = "--spec",
      description = "Answers for this specification in place of the one in force")
  @Completion(FileCompleter.class)
  @Nullable String specification;

  @Reference Composer composer;
  @Reference TopologyService topologies;
  @Reference Session session;

  @Override
  JsonNode document() throws CommandException {
    Topology topology = topologies.current();
    return CompositionJson.trace(journey(topology), topology);
  }

  @Override
  void print(PrintStream out) throws CommandException {
    Topology topology = topologies.current();
    TraceReport.lines(journey(topology), topology).forEach(out::println);
  }

  private NetworkTrace journey(Topology topology) throws CommandException {
    try {
      return NetworkTrace.of(
          topology.datapath(datapath),
          PacketText.parse(String.join(" ", packet)),
          tracer(),
          topology);
    } catch (IllegalArgumentException e) {
      throw new CommandException(Text.printable(e.getMessage()), e);
    } catch (SpecificationException e) {
      throw new CommandException(e.getMessage(), e);
    }
  }

  private Tracer tracer() throws CommandException, SpecificationException {
    return specification == null
        ? composer.tracer()
        : composer.tracer(
            specification, UserFile.read(session, specification, Specification.MAX_BYTES));
  }
}
