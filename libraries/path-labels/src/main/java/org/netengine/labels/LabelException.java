package org.netengine.labels;

/** The paths get no labels. The message says why. */
public final class LabelException extends Exception {
  private static final long serialVersionUID = 1L;

  public LabelException(String message) {
    super(message);
  }
}
