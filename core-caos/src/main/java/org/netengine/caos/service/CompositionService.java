package org.netengine.caos.service;

import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.composition.Activity;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.ConflictGroup;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.composition.Preview;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.composition.Tracer;
import org.netengine.api.forwarding.Forwarding;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.Network;
import org.netengine.api.plugin.Plugin;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.state.StateStore;
import org.netengine.api.topology.TopologyService;
import org.netengine.caos.Engine;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.log.TableJournal;
import org.netengine.caos.store.EnforcementJournal;
import org.netengine.caos.store.History;
import org.netengine.caos.store.SpecificationJournal;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link Composer}. It starts the engine, and takes each call to the event loop. */
public final class CompositionService implements Composer {
  private static final Logger LOG = LoggerFactory.getLogger(CompositionService.class);

  private final Network network;
  private final StateStore store;
  private final EventLoop loop;
  private final Loaders loaders;
  private final Engine engine;
  private final SpecificationReader reader = new SpecificationReader();
  private final SpecificationJournal specifications;
  private final TableJournal tables;
  private final SharedSpecification shared;

  /** What {@link #stop} closes, the latest first. */
  private final Deque<Registration> running = new ArrayDeque<>();

  /** Held from a change's first write until it has taken effect. */
  private final Object changing = new Object();

  private String path = "";
  private volatile Registration following = () -> {};

  public CompositionService(
      Network network, RequestRouter router, StateStore store, Limits limits, Loaders loaders)
      throws IOException {
    this.network = network;
    this.store = store;
    this.loaders = loaders;
    loaders.reserveNamesIn(network);
    loop = network.loop();
    shared = new SharedSpecification(network.cluster(), reader);
    specifications = SpecificationJournal.open(store, reader);
    running.push(specifications);
    try {
      tables = TableJournal.open(store, InstantSource.system());
    } catch (IOException e) {
      specifications.close();
      throw e;
    }
    running.push(tables);
    Incidents incidents = network.incidents();
    engine =
        onLoop(
            () ->
                new Engine(loop, router, incidents, limits, loaders, tables, specifications::save));
    running.push(() -> change(engine::close));
    running.push(() -> following.close());
  }

  public Forwarding forwarding() {
    return engine.forwarding();
  }

  /** The file to load at the start and whenever it is saved, or nothing. */
  public void setSpecification(String file) {
    path = file;
  }

  /** Restores what was stored and loads the specification, and only then opens the port. */
  public void start() throws IOException, SpecificationException {
    try {
      restoreAndServe();
    } catch (IOException | SpecificationException | RuntimeException e) {
      // Blueprint does not destroy what it could not start, and the journals would stay locked.
      stop();
      throw e;
    }
  }

  private void restoreAndServe() throws IOException, SpecificationException {
    SpecificationFile file = path.isBlank() ? null : new SpecificationFile(Path.of(path), reader);
    History history = atStart(file == null ? null : file.read());
    if (history.active().isEmpty()) {
      LOG.info(
          "No composition is loaded, so every packet is dropped. Load one with netide:loadComposition");
    }
    EnforcementJournal enforcement = new EnforcementJournal(store);
    running.push(enforcement);
    change(() -> engine.enforcement().restore(enforcement.wasEnforced(), enforcement::save));
    change(() -> engine.restore(history, tables));
    specifications.awaitWrites();
    running.push(network.serve(engine));
    running.push(shared.follow(next -> stored(() -> engine.changeover().follow(next))));
    network.cluster().ifPresent(cluster -> running.push(loaders.shareWith(cluster)));
    loaders.open();
    if (file != null) {
      running.push(file);
      file.watch(this::loadEdited);
    }
  }

  /**
   * An engine that joins takes the cluster's specification, unless its file has been edited since
   * it last ran.
   */
  private History atStart(@Nullable Specification file) {
    boolean edited =
        file != null && specifications.hasSeenFile() && !specifications.isLastFile(file);
    History own = file == null ? specifications.history() : withFile(file);
    Optional<Specification> agreed = shared.adopt().filter(unused -> !edited);
    if (agreed.isEmpty()) {
      own.active().ifPresent(active -> adopt(own, active, () -> true));
      return own;
    }
    if (own.active().filter(active -> active.xml().equals(agreed.get().xml())).isPresent()) {
      // The cluster would have the one that waits, unless that was withdrawn or never accepted.
      return own.withoutWaiting();
    }
    LOG.info("The cluster's composition, from {}, is in force here too", agreed.get().source());
    return own.followedBy(agreed.get());
  }

  /** What was loaded since the file last changed is newer than the file. */
  private History withFile(Specification file) {
    History stored = specifications.history();
    if (!specifications.isLastFile(file)) {
      specifications.noteFile(file);
      return stored.followedBy(file);
    }
    stored
        .active()
        .filter(active -> !active.xml().equals(file.xml()))
        .ifPresent(
            active ->
                LOG.info(
                    "{} is unchanged, so the composition loaded after it stays. Save the file to load it",
                    file.source()));
    return stored;
  }

  private void loadEdited(Specification file) {
    // Engines that share the file all see the edit, and a second load would spoil a rollback.
    CompositionStatus now = status();
    if (network.cluster().isEmpty()
        || now.waiting().or(now::active).filter(it -> it.xml().equals(file.xml())).isEmpty()) {
      load(file);
    }
    // Only now, so that a file that could not be loaded is still new at the next start.
    specifications.noteFile(file);
    change(() -> specifications.save(specifications.history()));
    specifications.awaitWrites();
  }

  public void stop() {
    while (!running.isEmpty()) {
      running.pop().close();
    }
  }

  @Override
  public CompositionStatus load(String source, byte[] xml) throws SpecificationException {
    return load(reader.read(source, xml));
  }

  private CompositionStatus load(Specification valid) {
    synchronized (changing) {
      History intended = specifications.history().loading(valid);
      return adopt(intended, valid, () -> stored(() -> engine.changeover().load(valid)));
    }
  }

  /** The disk and the cluster can refuse a change, so they get it before it takes effect. */
  private <T> T adopt(History intended, Specification next, Supplier<T> apply) {
    specifications.writeAhead(intended);
    try {
      return shared.publish(next, apply);
    } catch (RuntimeException e) {
      specifications.revert();
      throw e;
    }
  }

  @Override
  public Preview preview(String source, byte[] xml) throws SpecificationException {
    Specification valid = reader.read(source, xml);
    return onLoop(() -> engine.changeover().preview(valid));
  }

  @Override
  public Optional<CompositionStatus> rollBack() {
    synchronized (changing) {
      History now = specifications.history();
      if (now.waiting().isPresent()) {
        return now.active().map(active -> returnTo(active, now.withoutWaiting()));
      }
      return now.previous().map(previous -> returnTo(previous, now.loading(previous)));
    }
  }

  private CompositionStatus returnTo(Specification earlier, History intended) {
    return adopt(intended, earlier, () -> stored(() -> engine.changeover().rollBackTo(earlier)));
  }

  private <T> T stored(Callable<T> change) {
    T result = onLoop(change);
    specifications.awaitWrites();
    return result;
  }

  @Override
  public CompositionStatus status() {
    return onLoop(() -> engine.changeover().status());
  }

  @Override
  public List<SwitchStatus> switches() {
    return onLoop(() -> engine.listings().switches());
  }

  @Override
  public List<ModuleRule> moduleRules(DatapathId datapath) {
    onLoop(() -> engine.listings().refresh(datapath)).join();
    return onLoop(() -> engine.listings().moduleRules(datapath));
  }

  @Override
  public List<ComposedRule> composedRules(DatapathId datapath) {
    onLoop(() -> engine.listings().refresh(datapath)).join();
    return onLoop(() -> engine.listings().composedRules(datapath));
  }

  @Override
  public Tracer tracer() {
    return (datapath, packet) -> onLoop(() -> engine.explain(datapath, packet, null));
  }

  @Override
  public Tracer tracer(String source, byte[] xml) throws SpecificationException {
    Specification valid = reader.read(source, xml);
    return (datapath, packet) -> onLoop(() -> engine.explain(datapath, packet, valid));
  }

  @Override
  public List<ConflictGroup> conflicts() {
    return onLoop(engine::conflicts);
  }

  /** Passes the news of the topology on to the modules. */
  public void followTopology(TopologyService topology) {
    following.close();
    following = topology.watch(engine.news()::follow);
  }

  @Override
  public Activity activity() {
    return onLoop(engine::activity);
  }

  public void addPlugin(Plugin plugin) {
    change(() -> engine.changePlugins(plugins -> plugins.add(plugin)));
  }

  /** Blueprint passes null when there was none. */
  public void removePlugin(@Nullable Plugin plugin) {
    if (plugin != null) {
      change(() -> engine.changePlugins(plugins -> plugins.remove(plugin)));
    }
  }

  private void change(Runnable task) {
    onLoop(Executors.callable(task, true));
  }

  private <T> T onLoop(Callable<T> task) {
    return loop.submit(task).join();
  }
}
