package org.netengine.api.hive;

import java.util.List;

/** The hive applications that run here. Any thread but the event loop may call it. */
public interface Hives {
  /** How each stands across the cluster, by module name. It waits briefly for the other engines. */
  List<HiveStatus> status();
}
