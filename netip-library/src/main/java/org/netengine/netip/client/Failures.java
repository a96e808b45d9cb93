package org.netengine.netip.client;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLogger;

/** Tells a module's author what must not go unseen, also in a process that has no log. */
final class Failures {
  private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

  private Failures() {}

  static void report(String what) {
    if (LOG instanceof NOPLogger) {
      System.err.println("netengine: " + what);
    } else {
      LOG.error("{}", what);
    }
  }

  static void report(String what, Throwable failure) {
    if (LOG instanceof NOPLogger) {
      report(what);
      failure.printStackTrace();
    } else {
      LOG.error("{}", what, failure);
    }
  }
}
