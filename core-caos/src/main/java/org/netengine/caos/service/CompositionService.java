package org.netengine.caos.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.Network;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.caos.Engine;
import org.netengine.caos.Limits;
import org.netengine.caos.spec.SpecificationReader;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link Composer}. It starts the engine, and takes each call to the event loop. */
public final class CompositionService implements Composer {
  private static final Logger LOG = LoggerFactory.getLogger(CompositionService.class);

  private final Network network;
  private final EventLoop loop;
  private final Loaders loaders;
  private final Engine engine;
  private final SpecificationReader reader = new SpecificationReader();
  private Registration serving = () -> {};
  private String specification = "";

  public CompositionService(Network network, RequestRouter router, Limits limits, Loaders loaders) {
    this.network = network;
    this.loaders = loaders;
    loop = network.loop();
    Incidents incidents = network.incidents();
    engine = onLoop(() -> new Engine(loop, router, incidents, limits, loaders));
  }

  /** The file to load at the start, or nothing. */
  public void setSpecification(String path) {
    specification = path;
  }

  /** Loads the first specification, and only then opens the port. */
  public void start() throws IOException, SpecificationException {
    if (specification.isBlank()) {
      LOG.info(
          "No composition is loaded, so every packet is dropped. Load one with netide:loadComposition");
    } else {
      load(specification, Files.readAllBytes(Path.of(specification)));
    }
    serving = network.serve(engine);
    loaders.open();
  }

  public void stop() {
    serving.close();
    change(engine::close);
  }

  @Override
  public CompositionStatus load(String source, byte[] xml) throws SpecificationException {
    Specification valid = reader.read(source, xml);
    return onLoop(() -> engine.changeover().load(valid));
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

  public void addDetector(ConflictDetector detector) {
    change(() -> engine.changePolicies(policies -> policies.detectors().add(detector)));
  }

  /** Blueprint passes null when there was none. */
  public void removeDetector(@Nullable ConflictDetector detector) {
    change(() -> engine.changePolicies(policies -> policies.detectors().remove(detector)));
  }

  public void addResolver(ConflictResolver resolver) {
    change(() -> engine.changePolicies(policies -> policies.resolvers().add(resolver)));
  }

  public void removeResolver(@Nullable ConflictResolver resolver) {
    change(() -> engine.changePolicies(policies -> policies.resolvers().remove(resolver)));
  }

  private void change(Runnable task) {
    onLoop(Executors.callable(task, true));
  }

  private <T> T onLoop(Callable<T> task) {
    return loop.submit(task).join();
  }
}
