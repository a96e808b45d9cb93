package org.netengine.flow.openflow;

import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Fields;
import org.netengine.flow.match.Match;

/** Matches and field values as OpenFlow 1.3 and 1.4 encode them. */
final class OxmCodec {
  private static final int MATCH_TYPE = 1;
  private static final int BASIC_CLASS = 0x8000;
  private static final int HAS_MASK = 0x100;
  private static final @Nullable Field[] BY_NUMBER = new Field[128];

  static {
    Field.ALL.forEach(field -> BY_NUMBER[field.oxmNumber()] = field);
  }

  private OxmCodec() {}

  /** The entries of the match at the reader's position. The reader moves on past its padding. */
  static Reader entries(Reader in) {
    if (in.u16() != MATCH_TYPE) {
      throw ErrorCode.BAD_MATCH_TYPE.because("the match is not of type OXM");
    }
    int length = in.u16();
    Reader entries = in.part(length - 4);
    in.skip(-length & 7);
    return entries;
  }

  static Match readMatch(Reader in) {
    Match.Builder match = Match.builder();
    long seen = 0;
    for (Reader entries = entries(in); entries.hasMore(); ) {
      int header = entries.u32();
      Field field = field(header);
      if (field == null) {
        throw ErrorCode.BAD_FIELD.because(
            "the match field 0x%08x is not supported".formatted(header));
      }
      if ((seen & 1L << field.ordinal()) != 0) {
        throw ErrorCode.DUPLICATE_FIELD.because("the match has " + field + " twice");
      }
      seen |= 1L << field.ordinal();
      readEntry(field, header, entries, match);
    }
    try {
      return match.build();
    } catch (IllegalArgumentException e) {
      throw ErrorCode.BAD_PREREQUISITE.because(String.valueOf(e.getMessage()));
    }
  }

  private static void readEntry(Field field, int header, Reader in, Match.Builder match) {
    boolean masked = (header & HAS_MASK) != 0;
    if ((header & 0xFF) != size(field) * (masked ? 2 : 1)) {
      throw ErrorCode.BAD_MATCH_LENGTH.because(field + " has the wrong length");
    }
    if (masked && isPrerequisite(field)) {
      throw ErrorCode.BAD_MASK.because(field + " cannot have a mask");
    }
    long upper = readUpper(field, in);
    long lower = readLower(field, in);
    if ((lower & ~field.allBits()) != 0) {
      throw ErrorCode.BAD_VALUE.because(lower + " is too large for " + field);
    }
    long upperMask = masked ? readUpper(field, in) : -1L;
    match.masked(field, upper, lower, upperMask, masked ? readLower(field, in) : -1L);
  }

  private static boolean isPrerequisite(Field field) {
    return field == Field.ETH_TYPE || field == Field.IP_PROTO || field == Field.ICMPV6_TYPE;
  }

  /** The field that an entry's header names, or null if the model lacks it. */
  static @Nullable Field field(int header) {
    return header >>> 16 == BASIC_CLASS ? BY_NUMBER[(header >>> 9) & 0x7F] : null;
  }

  static Edit.SetField readSetField(Reader in) {
    int header = in.u32();
    Field field = field(header);
    if (field == null || !isSettable(field) || (header & (HAS_MASK | 0xFF)) != size(field)) {
      throw ErrorCode.BAD_SET_TYPE.because("the field 0x%08x cannot be set".formatted(header));
    }
    return new Edit.SetField(field, readUpper(field, in), readLower(field, in));
  }

  private static boolean isSettable(Field field) {
    return switch (field) {
      case IN_PORT, METADATA, ETH_TYPE, IP_PROTO, MPLS_BOS -> false;
      default -> true;
    };
  }

  private static long readUpper(Field field, Reader in) {
    return field.isWide() ? in.u64() : 0;
  }

  private static long readLower(Field field, Reader in) {
    return in.number(Math.min(8, size(field)));
  }

  static void startMatch(Writer out) {
    out.u16(MATCH_TYPE).u16(0);
  }

  static void writeMatch(Match match, Writer out) {
    int start = out.size();
    startMatch(out);
    Bits value = match.value();
    Bits mask = match.mask();
    for (long rest = mask.touched() & Fields.presentIn(value); rest != 0; rest &= rest - 1) {
      Field field = Fields.first(rest);
      boolean masked = !mask.fills(field);
      writeHeader(field, masked, out);
      writeValue(field, value.getUpper(field), value.get(field), out);
      if (masked) {
        writeValue(field, mask.getUpper(field), mask.get(field), out);
      }
    }
    out.setLength(start + 2, start).align(start);
  }

  static void writeSetField(Edit.SetField set, Writer out) {
    writeHeader(set.field(), false, out);
    writeValue(set.field(), set.upper(), set.value(), out);
  }

  private static void writeHeader(Field field, boolean masked, Writer out) {
    int length = masked ? HAS_MASK | 2 * size(field) : size(field);
    out.u16(BASIC_CLASS).u16(field.oxmNumber() << 9 | length);
  }

  private static void writeValue(Field field, long upper, long lower, Writer out) {
    if (field.isWide()) {
      out.u64(upper);
    }
    out.number(Math.min(8, size(field)), lower);
  }

  private static int size(Field field) {
    int bytes = (field.width() + 7) / 8;
    return bytes == 3 ? 4 : bytes;
  }
}
