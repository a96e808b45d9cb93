package org.netengine.api.plugin;

/** A service that the core calls on its event loop. Register it under one of the subinterfaces. */
public interface Plugin {}
