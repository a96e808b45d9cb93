package org.netengine.api.hive;

/**
 * Handlers for messages and timers, over named dictionaries. Register one as an OSGi service, and
 * name it in a specification as {@code hive:NAME}.
 *
 * <p>A handler may run on any engine, and again after a failure, so it keeps nothing in fields and
 * acts only through its {@link Transaction}.
 */
public interface HiveApplication {
  /** What follows {@code hive:} in a {@code loaderIdentification}. */
  String name();

  /** Declares the handlers, the same each time. */
  void define(Handlers handlers);

  /** Cells that a cluster holds for another version are not used. */
  default int version() {
    return 1;
  }
}
