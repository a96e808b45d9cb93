package org.netengine.hive.model;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Handlers;

/** A handler while the application is declaring it. */
final class HandlerBuilder<M> implements Handlers.Needs<M> {
  private final String name;
  private final Class<M> type;
  private final Optional<Duration> period;
  private final Consumer<Dictionary<?, ?>> used;
  private final List<Function<Object, Stream<String>>> keys = new ArrayList<>();
  private final Set<String> keyed = new TreeSet<>();
  private final Set<String> whole = new TreeSet<>();
  private final List<String> words = new ArrayList<>();
  private @Nullable Handler finished;

  HandlerBuilder(
      String name, Class<M> type, Optional<Duration> period, Consumer<Dictionary<?, ?>> used) {
    this.name = name;
    this.type = type;
    this.period = period;
    this.used = used;
  }

  @Override
  public <K> Handlers.Needs<M> with(Dictionary<K, ?> dictionary, Function<M, K> key) {
    return addKeys("one key of ", dictionary, message -> Stream.of(key.apply(message)));
  }

  @Override
  public <K> Handlers.Needs<M> withKeys(
      Dictionary<K, ?> dictionary, Function<M, ? extends Collection<K>> several) {
    return addKeys("keys of ", dictionary, message -> several.apply(message).stream());
  }

  private <K> Handlers.Needs<M> addKeys(
      String how, Dictionary<K, ?> dictionary, Function<M, Stream<K>> function) {
    use(how, dictionary);
    keyed.add(dictionary.name());
    keys.add(message -> function.apply(type.cast(message)).map(key -> Cells.of(dictionary, key)));
    return this;
  }

  @Override
  public Handlers.Needs<M> withAll(Dictionary<?, ?> dictionary) {
    use("all of ", dictionary);
    whole.add(dictionary.name());
    return this;
  }

  private void use(String how, Dictionary<?, ?> dictionary) {
    requireUnfinished();
    used.accept(dictionary);
    words.add(how + dictionary.name());
  }

  @Override
  public void run(Handlers.Body<M> body) {
    finish(
        Optional.empty(),
        (message, cell, transaction) -> body.handle(type.cast(message), transaction));
  }

  @Override
  public <K> void foreach(Dictionary<K, ?> dictionary, Handlers.KeyBody<M, K> body) {
    if (!words.isEmpty()) {
      throw new IllegalArgumentException("handler " + name + " cannot have both with and foreach");
    }
    use("each key of ", dictionary);
    keyed.add(dictionary.name());
    finish(
        Optional.of(dictionary.name()),
        (message, cell, transaction) ->
            body.handle(type.cast(message), Cells.keyOf(cell, dictionary), transaction));
  }

  private void finish(Optional<String> each, Handler.Code code) {
    requireUnfinished();
    String needs = words.isEmpty() ? "no cell" : String.join(", ", words);
    finished = new Handler(name, type, period, keys, keyed, whole, each, needs, code);
  }

  private void requireUnfinished() {
    if (finished != null) {
      throw new IllegalArgumentException("handler " + name + " has its body already");
    }
  }

  Handler handler() {
    if (finished == null) {
      throw new IllegalArgumentException(
          "handler " + name + " has no body: end it with run or foreach");
    }
    return finished;
  }
}
