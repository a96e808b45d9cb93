package org.netengine.globalfib.paths;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.netengine.api.network.Network;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/**
 * Asks switches how many more rules their first table takes. It goes past the composition, which
 * would answer for the module's private tables.
 */
final class TableSpace {
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final int MAX_ENTRIES_AT_10 = 40;
  private static final int MAX_ENTRIES_AT = 60;

  private final Network network;
  private final RequestRouter router;

  /** The features of all tables may take megabytes, so a connection is asked for them once. */
  private final Map<SwitchLink, CompletableFuture<Long>> capacities = new WeakHashMap<>();

  TableSpace(Network network, RequestRouter router) {
    this.network = network;
    this.router = router;
  }

  /** Waits for the switches. One that does not say has no room. */
  Map<DatapathId, Long> free(Set<DatapathId> switches) {
    Map<DatapathId, CompletableFuture<Long>> asked =
        network
            .loop()
            .submit(
                () ->
                    network.switches().stream()
                        .filter(link -> switches.contains(link.id()))
                        .collect(Collectors.toMap(SwitchLink::id, this::free)))
            .join();
    Map<DatapathId, Long> free = new HashMap<>();
    asked.forEach((id, answer) -> free.put(id, answer.exceptionally(failure -> 0L).join()));
    return free;
  }

  private CompletableFuture<Long> free(SwitchLink link) {
    if (link.version() == Version.OF_10) {
      return firstTable(link, Multipart.TABLE)
          .thenApply(table -> table.skip(MAX_ENTRIES_AT_10).number(4) - table.number(4));
    }
    capacities.values().removeIf(CompletableFuture::isCompletedExceptionally);
    return capacities
        .computeIfAbsent(
            link,
            unused ->
                firstTable(link, Multipart.TABLE_FEATURES)
                    .thenApply(table -> table.skip(MAX_ENTRIES_AT).number(4)))
        .thenCombine(
            firstTable(link, Multipart.TABLE),
            (capacity, table) -> capacity - table.skip(4).number(4));
  }

  private CompletableFuture<Reader> firstTable(SwitchLink link, int type) {
    CompletableFuture<byte[]> firstPart = new CompletableFuture<>();
    router.request(
        link,
        "(end-to-end rules)",
        Multipart.request(link.version(), type, 0).finish(),
        firstPart::complete);
    return firstPart
        .orTimeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .thenApply(
            part -> Kind.of(part) == Kind.ERROR ? Reader.of(new byte[0]) : Multipart.body(part));
  }
}
