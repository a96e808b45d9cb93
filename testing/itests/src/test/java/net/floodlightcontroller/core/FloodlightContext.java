package net.floodlightcontroller.core;

import java.util.Map;

public record FloodlightContext(Map<String, Object> getStorage) {}
