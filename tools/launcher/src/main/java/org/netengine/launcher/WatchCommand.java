package org.netengine.launcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.launcher.watch.Capture;
import org.netengine.launcher.watch.SightingText;
import org.netengine.launcher.watch.Subscription;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MessageType;
import org.netengine.netip.Names;
import org.netengine.netip.Sighting;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watch",
    description = "Prints the messages that pass through a running engine, decoded.")
final class WatchCommand implements Callable<Integer> {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneId.systemDefault());

  @Option(
      names = "--switch",
      paramLabel = "ID",
      description = "Only the messages about this switch.")
  @Nullable String datapath;

  @Option(
      names = "--pcap",
      paramLabel = "FILE",
      description = "Writes the OpenFlow messages to a new file for Wireshark, and prints none.")
  @Nullable Path pcap;

  @Option(names = "--count", paramLabel = "N", description = "Stops after this many messages.")
  long count = Long.MAX_VALUE;

  @Mixin EngineOptions engine;

  @Override
  public Integer call() throws IOException, LaunchException {
    try {
      Optional<DatapathId> only = Optional.ofNullable(datapath).map(DatapathId::parse);
      Predicate<Sighting> wanted = seen -> only.map(seen.message().datapath()::equals).orElse(true);
      CoreAddress address = engine.address(Sighting.FEED_PORT);
      try (Subscription feed = new Subscription()) {
        feed.open(address);
        System.err.println("Watching " + address);
        if (pcap == null) {
          print(feed, wanted);
        } else {
          capture(feed, wanted.and(seen -> seen.message().type() == MessageType.OPENFLOW), pcap);
        }
      }
      return 0;
    } catch (IllegalArgumentException e) {
      throw new LaunchException(Names.printable(String.valueOf(e.getMessage())));
    }
  }

  private void print(Subscription feed, Predicate<Sighting> wanted) throws IOException {
    // The error is how a reader such as head says that it has had enough.
    for (long left = count; left > 0 && !System.out.checkError(); left--) {
      Sighting seen = feed.next(wanted);
      System.out.println(TIME.format(Instant.now()) + " " + SightingText.of(seen));
    }
  }

  private void capture(Subscription feed, Predicate<Sighting> wanted, Path file)
      throws IOException {
    try (Capture capture =
        new Capture(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW))) {
      for (long left = count; left > 0; left--) {
        capture.add(feed.next(wanted), Instant.now());
      }
    }
  }
}
