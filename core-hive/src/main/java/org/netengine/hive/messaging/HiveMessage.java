package org.netengine.hive.messaging;

import java.util.List;
import org.netengine.api.cluster.EngineId;

/** What one hive says to another. Any note may be lost or repeated. */
public sealed interface HiveMessage {
  /** The kinds, by their numbers on the wire. */
  List<Class<? extends HiveMessage>> KINDS =
      List.of(Batch.class, Receipt.class, Join.class, Move.class, Question.class, Answer.class);

  /** Letters for one bee or switch, which takes all or none. */
  record Batch(long id, String to, List<Envelope> letters) implements HiveMessage {}

  /** Says that a batch has taken effect and has a backup, or else that its address is wrong. */
  record Receipt(long id, boolean taken) implements HiveMessage {}

  /** Asks for a bee to become part of another. */
  record Join(String bee, String into) implements HiveMessage {}

  /** Asks for a bee to migrate. */
  record Move(String bee, EngineId to) implements HiveMessage {}

  /** Asks for a report. */
  record Question(long id, boolean detailed) implements HiveMessage {}

  record Answer(long id, byte[] report) implements HiveMessage {}
}
