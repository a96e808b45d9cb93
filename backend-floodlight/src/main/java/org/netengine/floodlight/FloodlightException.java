package org.netengine.floodlight;

/** Why Floodlight cannot run, in one line for the user. */
public final class FloodlightException extends RuntimeException {
  FloodlightException(String message) {
    super(message);
  }

  FloodlightException(String message, Throwable cause) {
    super(message, cause);
  }
}
