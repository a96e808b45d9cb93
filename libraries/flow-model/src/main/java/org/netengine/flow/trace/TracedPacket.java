package org.netengine.flow.trace;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;

/**
 * A packet part of the way through its rewrites. Reading it adds to a {@link Trace}, except for
 * bits that a rewrite has fixed, since these no longer depend on the original. Immutable.
 */
public final class TracedPacket implements HeaderView {
  private static final Bits METADATA = Bits.maskOf(Field.METADATA);
  private static final Bits VLAN = Bits.maskOf(Field.VLAN_VID, Field.VLAN_PCP);
  private static final Bits LABEL = Bits.maskOf(Field.MPLS_LABEL, Field.MPLS_TC, Field.MPLS_BOS);
  private static final Bits ABOVE_ETHERNET =
      Bits.maskOf(
          Field.ALL.stream()
              .filter(field -> field.layer() != Layer.ANY && field.layer() != Layer.VLAN)
              .toArray(Field[]::new));
  private static final Bits UNDER_VLAN = ABOVE_ETHERNET.or(VLAN).or(Bits.maskOf(Field.ETH_TYPE));

  /** ICMP's type and code have these places too. */
  private static final Bits PORTS = Bits.maskOf(Field.TCP_SRC, Field.TCP_DST);

  /** With {@code hidesPorts}, look-ups find 0 in place of a fragment's ports. */
  private record Origin(Bits headers, @Nullable Packet packet, Trace trace, boolean hidesPorts) {}

  private final Origin origin;
  private final Rewrite rewrite;
  private final Bits headers;
  private final Bits fixed;

  /** Bits that came from where the original's headers do not reach. */
  private final Bits hidden;

  /** How many of the rewrite's VLAN pops the packet has been parsed again after. */
  private final int parsedPops;

  private TracedPacket(
      Origin origin, Rewrite rewrite, Bits headers, Bits fixed, Bits hidden, int parsedPops) {
    this.parsedPops = parsedPops;
    this.origin = origin;
    this.rewrite = rewrite;
    this.headers = headers;
    this.fixed = fixed;
    this.hidden = hidden;
  }

  public static TracedPacket of(Packet packet, Trace trace) {
    return start(new Origin(packet.headers(), packet, trace, true));
  }

  /** Follows headers that have no frame. What lies under a popped tag is then unknown. */
  public static TracedPacket of(Bits headers, Trace trace) {
    return start(new Origin(headers, null, trace, false));
  }

  private static TracedPacket start(Origin origin) {
    return new TracedPacket(origin, Rewrite.NONE, origin.headers, METADATA, Bits.NONE, 0);
  }

  /** The headers as they stand. Whoever reads them must {@link #consult} the bits that mattered. */
  public Bits headers() {
    return headers;
  }

  /**
   * The packet as a flow table sees it. To keep the fragments of a packet together, a switch
   * matches them all with ports, or ICMP type and code, of 0. One that an action has set stays in
   * sight, as it does for a composed rule.
   */
  public TracedPacket asMatched() {
    return hidesPorts()
        ? new TracedPacket(
            origin, rewrite, headers.without(PORTS.without(fixed)), fixed, hidden, parsedPops)
        : this;
  }

  /** Whether it is a first fragment, whose ports a flow table does not see. */
  public boolean hidesPorts() {
    Packet frame = origin.packet;
    if (frame == null || !origin.hidesPorts) {
      return false;
    }
    // A pop may have uncovered the IP header.
    boolean fragment =
        frame.isFragment()
            || (hides(PORTS) && packet().withTagDepth(Integer.MAX_VALUE).isFragment());
    return fragment && Layer.IP.isIn(headers) && headers.intersects(PORTS);
  }

  /** The same packet, for flow tables that see a first fragment's ports. */
  public TracedPacket showingPorts() {
    return new TracedPacket(
        new Origin(origin.headers, origin.packet, origin.trace, false),
        rewrite,
        headers,
        fixed,
        hidden,
        parsedPops);
  }

  /** The same packet, as if it had come in on another port. Nobody may be tracing it. */
  public TracedPacket withInPort(int port) {
    Bits arrived = origin.headers.toBuilder().set(Field.IN_PORT, port).build();
    Bits current = headers.toBuilder().set(Field.IN_PORT, port).build();
    return new TracedPacket(
        new Origin(arrived, origin.packet, origin.trace, origin.hidesPorts),
        rewrite,
        current,
        fixed,
        hidden,
        parsedPops);
  }

  /** The change since the original. */
  public Rewrite rewrite() {
    return rewrite;
  }

  /** The frame as it stands. There must be one. */
  public Packet packet() {
    return Objects.requireNonNull(origin.packet, "only headers are traced").rewritten(rewrite);
  }

  public void consult(Bits mask) {
    if (mask.intersects(hidden)) {
      origin.trace.consultHidden();
    }
    origin.trace.consult(mask.without(fixed));
  }

  /** The bits known here of every packet that started with these bits of the original. */
  public Bits knownBits(Bits ofOriginal) {
    return ofOriginal.without(hidden).or(fixed);
  }

  /** Those of the bits that are still the original's own. */
  public Bits originalBits(Bits mask) {
    return mask.without(fixed).without(hidden);
  }

  /** What the packets of a match on the original have become. */
  public Match currentOf(Match original) {
    Bits kept = originalBits(original.mask());
    return new Match(headers.and(fixed).or(original.value().and(kept)), knownBits(original.mask()));
  }

  /** What a match on the packets as they stand demands of the original. */
  public Match originalOf(Match current) {
    return current.ignoring(fixed).ignoring(hidden);
  }

  /** Whether some of the bits came from where the original's headers do not reach. */
  public boolean hides(Bits mask) {
    return mask.intersects(hidden);
  }

  @Override
  public long get(Field field, long mask) {
    if (hidden.get(field, mask) != 0) {
      origin.trace.consultHidden();
    }
    origin.trace.consult(field, 0, mask & ~fixed.get(field));
    return headers.get(field, mask);
  }

  @Override
  public long getUpper(Field field) {
    if (hidden.getUpper(field) != 0) {
      origin.trace.consultHidden();
    }
    origin.trace.consult(field, ~fixed.getUpper(field), 0);
    return headers.getUpper(field);
  }

  /** Whether the packet is in the match. It consults no field past the first that differs. */
  public boolean isIn(Match match) {
    if (match.matches(headers)) {
      consult(match.mask());
      return true;
    }
    consultDifference(match.value(), match.mask());
    return false;
  }

  /** Consults enough to show that the packet differs from a value in the bits of a mask. */
  public void consultDifference(Bits value, Bits mask) {
    Bits difference = headers.xor(value).and(mask);
    if (difference.intersects(fixed)) {
      return;
    }
    for (Field field : Field.TELLING_FIRST) {
      if (difference.touches(field)) {
        consult(mask.and(Bits.maskOf(field)));
        return;
      }
    }
  }

  public TracedPacket withMetadata(long metadata) {
    if (metadata == headers.get(Field.METADATA)) {
      return this;
    }
    Bits changed = headers.toBuilder().set(Field.METADATA, metadata).build();
    return new TracedPacket(origin, rewrite, changed, fixed, hidden, parsedPops);
  }

  /** Whether the packet has the header that the edit changes. */
  public boolean isChangedBy(Edit edit) {
    if (edit instanceof Edit.SetField set) {
      return set.field() == Field.VLAN_VID ? Layer.VLAN.isIn(this) : has(set.field());
    } else if (edit instanceof Edit.SetTtl set) {
      return set.layer().isIn(this);
    } else if (edit instanceof Edit.DecrementTtl decrement) {
      return decrement.layer().isIn(this);
    } else if (edit instanceof Edit.PopVlan) {
      return Layer.VLAN.isIn(this);
    }
    return !(edit instanceof Edit.PopMpls) || Layer.MPLS.isIn(this);
  }

  /**
   * The packet after a further change, all of which applies to it, as the next switch parses it.
   */
  public TracedPacket after(Rewrite change) {
    Rewrite total = change.isEmpty() ? rewrite : rewrite.then(change);
    int parsed = tagsRemoved(total);
    return change.isEmpty() && parsed == parsedPops ? this : replay(total, parsed);
  }

  /** A tag that is popped and replaced uncovers nothing. */
  private static int tagsRemoved(Rewrite total) {
    int tags = 0;
    for (Edit edit : total.edits()) {
      tags +=
          edit instanceof Edit.PopVlan
              ? 1
              : edit instanceof Edit.Push push && EtherType.isVlan(push.etherType()) ? -1 : 0;
    }
    return Math.max(0, tags);
  }

  /**
   * The packet after an edit that applies to it, as the same switch goes on to see it. A switch
   * parses it again after popping a label, but finds nothing new under a popped tag.
   */
  public TracedPacket afterInSwitch(Edit edit) {
    Rewrite total = rewrite.then(edit);
    return replay(total, edit instanceof Edit.PopMpls ? tagsRemoved(total) : parsedPops);
  }

  /** Starts again from the original, because popping a tag brings back what it covered. */
  private TracedPacket replay(Rewrite total, int parsed) {
    int pops = 0;
    Bits.Builder values =
        origin.headers.toBuilder().set(Field.METADATA, headers.get(Field.METADATA));
    Bits.Builder nowFixed = METADATA.toBuilder();
    Bits.Builder nowHidden = new Bits.Builder();
    for (Edit edit : total.edits()) {
      if (edit instanceof Edit.SetField set) {
        values.set(set.field(), set.upper(), set.value());
        nowFixed.fill(set.field());
      } else if (edit instanceof Edit.PopVlan) {
        Bits uncovered = uncoveredByPop(++pops <= parsed);
        values.clear(VLAN);
        nowHidden.or(uncovered);
        nowFixed.clear(uncovered).or(VLAN.without(uncovered));
      } else if (edit instanceof Edit.PopMpls pop) {
        values.set(Field.ETH_TYPE, pop.etherType());
        nowFixed.fill(Field.ETH_TYPE);
        nowHidden.or(ABOVE_ETHERNET);
      } else if (edit instanceof Edit.Push push && EtherType.isMpls(push.etherType())) {
        values.clear(ABOVE_ETHERNET).set(Field.ETH_TYPE, push.etherType());
        nowFixed.or(ABOVE_ETHERNET).clear(LABEL).fill(Field.ETH_TYPE);
        nowHidden.or(LABEL);
      } else if (edit instanceof Edit.Push) {
        values.clear(VLAN).set(Field.VLAN_VID, Field.VLAN_PRESENT);
        nowFixed.or(VLAN);
      }
    }
    Bits fixedBits = nowFixed.build();
    Bits hiddenBits = nowHidden.clear(fixedBits).build();
    if (!hiddenBits.isEmpty()) {
      values.clear(hiddenBits).or(readFrame(total).and(hiddenBits));
    }
    return new TracedPacket(origin, total, values.build(), fixedBits, hiddenBits, parsed);
  }

  /** The bits that popping the outer VLAN tag may bring from where the headers do not reach. */
  private Bits uncoveredByPop(boolean parsedAgain) {
    origin.trace.notePop();
    Packet frame = origin.packet;
    boolean parsedTag =
        frame == null
            ? origin.trace.seesInnerTags()
            : frame.tagDepth() > 1 && frame.hasStackedTags();
    boolean unparsedTag = parsedAgain && EtherType.isVlan(origin.headers.get(Field.ETH_TYPE));
    if (unparsedTag || (parsedAgain && !parsedTag && !origin.trace.assumeOneTag())) {
      origin.trace.consult(Bits.maskOf(Field.ETH_TYPE));
    }
    return unparsedTag ? UNDER_VLAN : parsedTag ? VLAN : Bits.NONE;
  }

  /**
   * The changed frame's headers, without the pushed VLAN tags that would hide them from a parser.
   */
  private Bits readFrame(Rewrite total) {
    if (origin.packet == null) {
      return Bits.NONE;
    }
    List<Edit> edits =
        total.edits().stream()
            .filter(edit -> !(edit instanceof Edit.Push push && EtherType.isVlan(push.etherType())))
            .toList();
    Packet changed = origin.packet.rewritten(new Rewrite(edits));
    // A pushed label is in sight, however many tags lie over it.
    boolean labelled = edits.stream().anyMatch(Edit.Push.class::isInstance);
    return (labelled ? changed.withTagDepth(Integer.MAX_VALUE) : changed).headers();
  }
}
