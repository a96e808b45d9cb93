package org.netengine.flow.table;

import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;

/**
 * One entry of a flow table. There may be millions, so its numbers take no more room than needed.
 */
public final class Rule extends Counted {
  final Bits value;
  private final Bits mask;
  private long cookie;
  private long createdAt;
  private final char priority;
  private char idleTimeout;
  private char hardTimeout;
  private final byte table;
  private byte flags;
  private Instructions instructions;

  // These belong to the table that holds the rule.
  @Nullable Rule beneath;
  int hash;
  long sequence;
  boolean installed;

  /** Belongs to the {@link Expiry} that watches the rule. */
  long dueSlot = Long.MAX_VALUE;

  Rule(FlowMod add, Bits sharedMask, Instructions instructions, long now) {
    super(now);
    value = add.match().value();
    mask = sharedMask;
    this.instructions = instructions;
    priority = (char) add.priority();
    table = (byte) add.table();
    renew(add, now);
  }

  /** Takes the cookie, timeouts and flags of a command that adds this rule, or adds it again. */
  void renew(FlowMod add, long now) {
    count(0, 0, now);
    cookie = add.cookie();
    createdAt = now;
    idleTimeout = (char) add.idleTimeout();
    hardTimeout = (char) add.hardTimeout();
    flags = (byte) add.flags();
  }

  public int table() {
    return table & 0xFF;
  }

  public Match match() {
    return new Match(value, mask);
  }

  public int priority() {
    return priority;
  }

  public Instructions instructions() {
    return instructions;
  }

  void setInstructions(Instructions changed) {
    instructions = changed;
  }

  public long cookie() {
    return cookie;
  }

  public int idleTimeout() {
    return idleTimeout;
  }

  public int hardTimeout() {
    return hardTimeout;
  }

  public int flags() {
    return flags & 0xFF;
  }

  public long createdAt() {
    return createdAt;
  }

  /** Grows with each rule that any table adds. A rule that is added again keeps its number. */
  public long sequence() {
    return sequence;
  }

  /** False once the rule is deleted. */
  public boolean isInstalled() {
    return installed;
  }

  /** Whether this is the rule that takes the packets that match no other. */
  public boolean isTableMiss() {
    return priority == 0 && mask.isEmpty();
  }

  /** OpenFlow leaves a tie between overlapping rules open. Here the older one wins. */
  public boolean outranks(Rule other) {
    return priority != other.priority ? priority > other.priority : sequence < other.sequence;
  }

  /** The command that would add this rule. */
  public FlowMod toFlowMod() {
    return new FlowMod(
        FlowMod.Command.ADD,
        table(),
        match(),
        priority,
        instructions,
        cookie,
        0,
        idleTimeout,
        hardTimeout,
        flags() & ~FlowMod.CHECK_OVERLAP,
        PacketIn.NO_BUFFER,
        Port.ANY,
        Group.ANY);
  }

  @Override
  public String toString() {
    return "table=%d priority=%d %s -> %s".formatted(table(), priority(), match(), instructions);
  }
}
