package org.netengine.globalfib.paths;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.paths.RuleText;
import org.netengine.api.topology.Topology;
import org.netengine.globalfib.lab.Lab;
import org.netengine.netip.access.Access;

/** A core with the service for end-to-end rules, wired as Blueprint does it. */
final class Rules implements AutoCloseable {
  static final String MODULE = "<Module id='paths' loaderIdentification='globalfib:end-to-end'";

  final Lab lab;
  final PathService service;

  Rules(Lab lab) throws IOException {
    this.lab = lab;
    service = new PathService(lab.network, lab.router, lab.store, lab.snapshots);
    lab.loaders.add(new PathLoader("127.0.0.1", lab.portOffset, Access.OPEN, service));
  }

  /** Reads {@code NAME key:value key:value}. */
  static EndToEndRule parse(String text) throws RuleException {
    Map<String, String> words = new HashMap<>();
    for (String word : ("name:" + text).split(" +", -1)) {
      words.put(word.substring(0, word.indexOf(':')), word.substring(word.indexOf(':') + 1));
    }
    return RuleText.parse(words, Topology.EMPTY);
  }

  RuleStatus add(String text) throws RuleException {
    return service.add(parse(text));
  }

  RuleStatus status(String name) {
    return service.list().stream()
        .filter(it -> it.rule().name().equals(name))
        .findAny()
        .orElseThrow();
  }

  /** Waits until the module has met every switch, by way of a rule that needs them all. */
  void awaitSwitches(int count) throws RuleException {
    add(
        "all from:1/1 match:dl_type=0x9999 to:"
            + IntStream.rangeClosed(2, count)
                .mapToObj(it -> it + "/1")
                .collect(Collectors.joining(",")));
    Lab.eventually().until(() -> status("all").state() == RuleStatus.State.INSTALLED);
    service.remove("all");
  }

  @Override
  public void close() throws InterruptedException {
    service.close();
    lab.close();
  }
}
