package org.netengine.flow.openflow;

import com.google.common.collect.ImmutableBiMap;
import java.util.List;

/** The type and code of an error, from one OpenFlow version to another. */
final class ErrorTranslator {
  /** For each type, the last code that OpenFlow 1.3 and 1.4 share. */
  private static final List<Integer> LAST_SHARED_CODES =
      List.of(1, 13, 15, 8, 11, 7, 14, 4, 2, 2, 2, 2, 11, 1);

  private static final ImmutableBiMap<Integer, Integer> FROM_10_TO_13 = commonErrors();

  private ErrorTranslator() {}

  private static ImmutableBiMap<Integer, Integer> commonErrors() {
    ImmutableBiMap.Builder<Integer, Integer> errors = ImmutableBiMap.builder();
    // Errors about the handshake, requests, actions, ports and queues kept their codes.
    keptCodes(errors, 0, 0, 1);
    keptCodes(errors, 1, 1, 8);
    keptCodes(errors, 2, 2, 8);
    keptCodes(errors, 4, 7, 1);
    keptCodes(errors, 5, 9, 2);
    for (ErrorCode code :
        List.of(ErrorCode.TABLE_FULL, ErrorCode.OVERLAP, ErrorCode.BAD_FLOW_COMMAND)) {
      errors.put(code.typeAndCode(Version.OF_10), code.typeAndCode(Version.OF_13));
    }
    return errors.buildOrThrow();
  }

  private static void keptCodes(
      ImmutableBiMap.Builder<Integer, Integer> errors, int type10, int type13, int lastCode) {
    for (int code = 0; code <= lastCode; code++) {
      errors.put(type10 << 16 | code, type13 << 16 | code);
    }
  }

  /** An error that the other version lacks becomes "not permitted". */
  static int typeAndCode(Version from, Reader in, Version to) {
    int error = in.u32();
    Integer translated;
    if (from == to) {
      translated = error;
    } else if (from == Version.OF_10) {
      translated = FROM_10_TO_13.get(error);
    } else if (to == Version.OF_10) {
      translated = FROM_10_TO_13.inverse().get(error);
    } else {
      translated = isShared(error >>> 16, error & 0xFFFF) ? error : null;
    }
    return translated == null ? ErrorCode.NOT_PERMITTED.typeAndCode(to) : translated;
  }

  private static boolean isShared(int type, int code) {
    return type < LAST_SHARED_CODES.size() && code <= LAST_SHARED_CODES.get(type);
  }
}
