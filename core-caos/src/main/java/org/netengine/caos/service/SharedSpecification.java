package org.netengine.caos.service;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.SharedValue;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the specification the same on every engine of a cluster. */
final class SharedSpecification {
  private static final Logger LOG = LoggerFactory.getLogger(SharedSpecification.class);

  private final SharedValue value;
  private final SpecificationReader reader;

  SharedSpecification(Optional<Cluster> cluster, SpecificationReader reader) {
    value = new SharedValue(cluster, "specification", "the specification");
    this.reader = reader;
  }

  Optional<Specification> adopt() {
    return value.adopt().flatMap(this::decode);
  }

  <T> T publish(Specification specification, Supplier<T> apply) {
    return value.publish(
        new Writer().text(specification.source()).text(specification.xml()).toBytes(), apply);
  }

  Registration follow(Consumer<Specification> listener) {
    return value.follow(bytes -> decode(bytes).ifPresent(listener));
  }

  private Optional<Specification> decode(byte[] bytes) {
    Reader in = Reader.of(bytes);
    try {
      return Optional.of(reader.read(in.text(), in.block()));
    } catch (SpecificationException e) {
      LOG.error("The cluster's specification is refused here:\n{}", e.getMessage());
      return Optional.empty();
    }
  }
}
