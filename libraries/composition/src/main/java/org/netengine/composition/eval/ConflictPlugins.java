package org.netengine.composition.eval;

import java.util.List;
import java.util.Optional;
import org.netengine.api.composition.Verdict;
import org.netengine.flow.match.HeaderView;

/** The plug-ins that have a say in parallel calls. */
public interface ConflictPlugins {
  /** Whether a detector finds a conflict that the verdicts alone do not show. */
  boolean conflict(Verdict first, Verdict second, HeaderView packet);

  /** Empty if no resolver has this name, or it fails. */
  Optional<Verdict> resolve(String resolver, List<Verdict> verdicts, HeaderView packet);
}
