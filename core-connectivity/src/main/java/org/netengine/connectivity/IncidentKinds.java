package org.netengine.connectivity;

/** The kinds of incident that this bundle counts. */
final class IncidentKinds {
  static final String MALFORMED_MESSAGE = "malformed_message";
  static final String MALFORMED_OPENFLOW = "malformed_openflow";
  static final String UNEXPECTED_MESSAGE = "unexpected_message";
  static final String UNKNOWN_PEER = "unknown_peer";
  static final String UNKNOWN_SWITCH = "unknown_switch";
  static final String FOREIGN_MODULE_ID = "foreign_module_id";
  static final String FOREIGN_MODULE_NAME = "foreign_module_name";
  static final String RESERVED_MODULE_NAME = "reserved_module_name";
  static final String FOREIGN_IDENTITY = "foreign_identity";
  static final String FOREIGN_SWITCH = "foreign_switch";
  static final String NO_COMMON_PROTOCOL = "no_common_protocol";
  static final String NOT_RELAYED = "not_relayed";
  static final String LIMIT_REACHED = "limit_reached";
  static final String SEND_OVERFLOW = "send_overflow";
  static final String LOOP_OVERLOAD = "loop_overload";
  static final String FEED_OVERFLOW = "feed_overflow";
  static final String INTERNAL_ERROR = "internal_error";

  static final String NO_MODULE_ID = "no_module_id";

  private IncidentKinds() {}
}
