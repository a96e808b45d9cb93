package org.netengine.itests;

import java.nio.file.Path;

/** Places in the project that the tests use. */
public final class Checkout {
  public static final Path ROOT =
      Path.of(System.getProperty("netengine.checkout", "../..")).toAbsolutePath();
  public static final Path DISTRIBUTION = ROOT.resolve("features/target/assembly");
  public static final Path FIREWALL_EXAMPLE = ROOT.resolve("examples/firewall/composition.xml");

  private Checkout() {}
}
