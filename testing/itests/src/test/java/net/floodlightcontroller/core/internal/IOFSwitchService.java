package net.floodlightcontroller.core.internal;

public interface IOFSwitchService {}
