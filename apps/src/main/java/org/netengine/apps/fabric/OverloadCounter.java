package org.netengine.apps.fabric;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts what a limit has turned away, and logs the count whenever it has doubled. */
public final class OverloadCounter {
  private static final Logger LOG = LoggerFactory.getLogger(OverloadCounter.class);

  private final String consequence;
  private long count;

  public OverloadCounter(String consequence) {
    this.consequence = consequence;
  }

  public void note() {
    if (Long.bitCount(++count) == 1) {
      LOG.warn("{} ({} so far)", consequence, count);
    }
  }
}
