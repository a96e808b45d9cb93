package org.netengine.api.hive;

/** A handler touched a cell that it has not declared. The message names both. */
public final class UndeclaredCellException extends IllegalStateException {
  public UndeclaredCellException(String message) {
    super(message);
  }
}
