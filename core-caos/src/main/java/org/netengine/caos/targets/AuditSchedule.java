package org.netengine.caos.targets;

import java.time.Duration;
import org.netengine.caos.link.SwitchChannel;

/** Says when a switch's rules are next compared with what they should be. */
public final class AuditSchedule {
  /** A large table is read less often, so that audits take a fixed share of the time. */
  private static final long FOR_EACH_RULE = Duration.ofMillis(1).toNanos();

  private final SwitchChannel channel;
  private final long interval;
  private long lastEnd;
  private boolean running;
  private boolean urgent;

  /** With an interval of zero, only an urgent audit is ever due. */
  public AuditSchedule(SwitchChannel channel, Duration interval) {
    this.channel = channel;
    this.interval = interval.toNanos();
    lastEnd = channel.now();
  }

  /** The switch has reported a change that the core did not make. */
  public void hurry() {
    urgent = true;
  }

  public boolean isUrgent() {
    return urgent;
  }

  /** Returns whether an audit of so many rules is to begin now. {@link #end} must follow. */
  public boolean begin(int rules) {
    boolean due =
        urgent || (interval > 0 && channel.now() - lastEnd >= interval + rules * FOR_EACH_RULE);
    if (running || !due || !channel.isConnected()) {
      return false;
    }
    running = true;
    urgent = false;
    return true;
  }

  public void end() {
    running = false;
    lastEnd = channel.now();
  }

  /** Tells the operator what an audit has repaired, if anything. */
  public static void report(SwitchChannel channel, int missing, int changed, int foreign) {
    if (missing + changed + foreign > 0) {
      channel.report(
          "rules_repaired",
          () ->
              "somebody else has changed its rules: %d were missing, %d changed and %d foreign"
                  .formatted(missing, changed, foreign));
    }
  }
}
