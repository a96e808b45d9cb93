package org.netengine.hive.messaging;

/** The kinds of incident that hives report. */
public final class HiveIncidents {
  public static final String OVERLOAD = "hive_overload";
  public static final String HANDLER_FAILED = "hive_handler_failed";
  public static final String COMMAND_DROPPED = "hive_command_dropped";
  public static final String BACKUP_FAILED = "hive_backup_failed";
  public static final String CELLS_LOST = "hive_cells_lost";
  public static final String BAD_NOTE = "hive_bad_note";

  private HiveIncidents() {}
}
