package org.netengine.globalfib.paths;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;

/**
 * In a cluster only the leader installs the rules, so the other engines ask it what has become of
 * them.
 */
final class LeaderStatus implements Registration {
  private static final String QUESTIONS = "rule-status";
  private static final String ANSWERS = "rule-status-answer";
  private static final int PATIENCE_SECONDS = 30;
  private static final int MAX_QUESTIONS = 64;

  private final Cluster cluster;
  private final Map<Integer, CompletableFuture<Reader>> asked = new ConcurrentHashMap<>();
  private final AtomicInteger lastQuestion = new AtomicInteger();
  private final List<Registration> listening;
  private final ExecutorService answerer =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(MAX_QUESTIONS),
          task -> new Thread(task, "netengine-rule-status"),
          new ThreadPoolExecutor.DiscardPolicy());

  /**
   * The function gives the status of the rule with a name, or of all if that is empty. It may
   * block.
   */
  LeaderStatus(Cluster cluster, Function<String, List<RuleStatus>> local) {
    this.cluster = cluster;
    listening =
        List.of(
            cluster.receive(
                QUESTIONS,
                (sender, question) ->
                    answerer.execute(() -> answer(sender, Reader.of(question), local))),
            cluster.receive(
                ANSWERS,
                (sender, answer) -> {
                  Reader in = Reader.of(answer);
                  Optional.ofNullable(asked.get(in.u32()))
                      .ifPresent(waiting -> waiting.complete(in));
                }));
  }

  private void answer(EngineId asker, Reader question, Function<String, List<RuleStatus>> local) {
    Writer out = new Writer().u32(question.u32());
    cluster.send(
        asker, ANSWERS, out.list(local.apply(question.text()), it -> write(it, out)).toBytes());
  }

  /** Nothing if this engine leads. */
  Optional<List<RuleStatus>> ask(String name) {
    return cluster.leader().filter(unused -> !cluster.isLeader()).map(leader -> ask(leader, name));
  }

  private List<RuleStatus> ask(EngineId leader, String name) {
    int number = lastQuestion.incrementAndGet();
    CompletableFuture<Reader> answer = new CompletableFuture<>();
    asked.put(number, answer);
    try {
      cluster.send(leader, QUESTIONS, new Writer().u32(number).text(name).toBytes());
      return answer.orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join().list(LeaderStatus::read);
    } catch (CompletionException e) {
      throw new IllegalStateException(
          "engine " + leader + ", which installs the rules, does not say how they stand", e);
    } finally {
      asked.remove(number);
    }
  }

  private static void write(RuleStatus status, Writer out) {
    out.block(RuleStore.encode(status.rule()))
        .text(status.state().name())
        .list(status.problems(), out::text);
    out.list(
        status.paths(),
        path -> out.list(path, port -> out.u64(port.datapath().value()).u32(port.port())));
    out.list(status.yieldsTo(), out::text).list(status.mergedWith(), out::text);
    out.list(
        status.count().stream().toList(),
        count ->
            out.u64(count.packets())
                .u64(count.bytes())
                .list(count.switches(), id -> out.u64(id.value())));
  }

  private static RuleStatus read(Reader in) {
    return new RuleStatus(
        RuleStore.decodeShared(in.block()),
        RuleStatus.State.valueOf(in.text()),
        in.list(Reader::text),
        in.list(path -> path.list(port -> new SwitchPort(new DatapathId(port.u64()), port.u32()))),
        in.list(Reader::text),
        in.list(Reader::text),
        in
            .list(
                count ->
                    new RuleStatus.Count(
                        count.u64(), count.u64(), count.list(id -> new DatapathId(id.u64()))))
            .stream()
            .findAny());
  }

  @Override
  public void close() {
    listening.forEach(Registration::close);
    answerer.shutdown();
  }
}
