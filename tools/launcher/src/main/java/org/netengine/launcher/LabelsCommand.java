package org.netengine.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.globalfib.topology.file.TopologyReader;
import org.netengine.labels.Assignment;
import org.netengine.labels.LabelException;
import org.netengine.labels.Labeller;
import org.netengine.labels.PathSet;
import org.netengine.labels.ShortestPaths;
import org.netengine.labels.exact.ExactLabeller;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Names;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "labels",
    description = "Assigns labels to all shortest paths between the switches that have hosts.")
final class LabelsCommand implements Callable<Integer> {
  private static final Duration EXACT_PATIENCE = Duration.ofMinutes(1);

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "TOPOLOGY.xml", description = "A topology file.")
  Path file;

  @Option(names = "--json", description = "Print the paths and rules as JSON.")
  boolean json;

  @Option(
      names = "--bits",
      paramLabel = "N",
      description = "The width of a label, from 1 to 32 (the default).")
  int bits = Labeller.MAX_BITS;

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "best (the default), greedy, or exact for a small network.")
  String method = "best";

  @Override
  public Integer call() throws SpecificationException, IOException {
    if (bits < 1 || bits > Labeller.MAX_BITS) {
      throw new CommandLine.ParameterException(
          spec.commandLine(), "--bits is from 1 to 32, not " + bits);
    }
    if (!List.of("best", "greedy", "exact").contains(method)) {
      throw new CommandLine.ParameterException(
          spec.commandLine(),
          "--method is best, greedy or exact, not '" + Names.printable(method) + "'");
    }
    Topology topology =
        new TopologyReader().read(file.toString(), SpecificationFiles.bytesOf(file)).topology();
    try {
      LabelReport report =
          new LabelReport(
              assign(pathsOf(topology)),
              topology.switches().stream().map(Switch::name).toList(),
              bits);
      PrintWriter out =
          new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, UTF_8)));
      if (json) {
        report.writeJson(out);
      } else {
        report.writeText(out);
      }
      return out.checkError() || System.out.checkError() ? 1 : 0;
    } catch (LabelException e) {
      System.err.println(file + ": " + e.getMessage());
      return 1;
    }
  }

  private PathSet pathsOf(Topology topology) throws LabelException {
    Map<DatapathId, Integer> numbers = new HashMap<>();
    topology.switches().forEach(each -> numbers.put(each.id(), numbers.size()));
    ToIntFunction<SwitchPort> owner = port -> Objects.requireNonNull(numbers.get(port.datapath()));
    List<int[]> cables =
        topology.links().stream()
            .map(it -> new int[] {owner.applyAsInt(it.from()), owner.applyAsInt(it.to())})
            .toList();
    int[] terminals =
        topology.hosts().stream().map(Host::port).mapToInt(owner).distinct().sorted().toArray();
    PathSet paths =
        ShortestPaths.between(ShortestPaths.neighbours(numbers.size(), cables), terminals, bits);
    long joined =
        IntStream.range(0, paths.size())
            .mapToLong(it -> (long) paths.source(it) * paths.switches() + paths.destination(it))
            .distinct()
            .count();
    long apart = ((long) terminals.length * (terminals.length - 1) - joined) / 2;
    if (terminals.length < 2) {
      System.err.println(
          file + ": warning: fewer than two switches have hosts, so there is no path");
    } else if (apart > 0) {
      System.err.println(
          file + ": warning: no path joins " + apart + " of the pairs of switches with hosts");
    }
    return paths;
  }

  private Assignment assign(PathSet paths) throws LabelException {
    Progress progress =
        new Progress(System::nanoTime, step -> System.err.println("Assigning labels: " + step));
    if (method.equals("exact")) {
      return ExactLabeller.solve(paths, bits, EXACT_PATIENCE, progress);
    }
    Labeller labeller = new Labeller(paths, bits, progress);
    return method.equals("greedy") ? labeller.greedy() : labeller.best();
  }
}
