package org.netengine.launcher;

import picocli.CommandLine.Command;

/** Stands in the list of commands. The script {@code bin/netengine} runs it without a JVM. */
@Command(name = "ryu", description = "Runs Ryu or os-ken applications as modules.")
final class RyuCommand {}
