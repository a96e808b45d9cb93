package org.netengine.api.flows;

/** A query that is refused. */
public final class QueryException extends Exception {
  private static final long serialVersionUID = 1L;

  private final int position;

  public QueryException(String cause, int position) {
    super(cause);
    this.position = position;
  }

  /** The index of the first character that is at fault. */
  public int position() {
    return position;
  }
}
