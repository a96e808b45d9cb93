package org.netengine.apps.plugins;

import java.util.List;
import org.netengine.api.composition.Verdict;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.flow.match.HeaderView;

/** The resolver {@code first}: the verdict of the highest priority wins alone. */
public final class FirstResolver implements ConflictResolver {
  @Override
  public String name() {
    return "first";
  }

  @Override
  public Verdict resolve(List<Verdict> verdicts, HeaderView packet) {
    return verdicts.get(0);
  }
}
