package org.netengine.caos.command;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.direct.DirectTarget;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/**
 * The sender of one message to one switch.
 *
 * @param tables those that the message acts on, never none: the module's own, or for a controller
 *     those of all its modules
 */
record Caller(ModuleLink link, Datapath datapath, List<ModuleTables> tables) {
  /** A switch that is slow still owes its answers, and a module may wait for nothing else. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  SwitchChannel channel() {
    return datapath.channel();
  }

  /** The tables that answer for all of them. */
  ModuleTables first() {
    return tables.get(0);
  }

  /** The switch's direct mode, if the sender owns it. */
  @Nullable DirectTarget direct() {
    for (ModuleTables each : tables) {
      DirectTarget direct = datapath.ownedBy(each);
      if (direct != null) {
        return direct;
      }
    }
    return null;
  }

  /** The tables of a module that is called on this switch, if the sender has one. */
  @Nullable ModuleTables called() {
    for (ModuleTables each : tables) {
      if (datapath.plan().calls(each.member())) {
        return each;
      }
    }
    return null;
  }

  void reply(byte[] message) {
    link.send(0, channel().id(), message);
  }

  /** Passes the switch's answers to a message on, in that message's version. */
  ReplyHandler answersTo(byte[] message) {
    Version version = Header.version(message);
    if (version == channel().version()) {
      ModuleLink sender = link;
      DatapathId id = channel().id();
      return answer -> sender.send(0, id, answer);
    }
    // The router keeps many handlers, and an error quotes only the start of a message.
    byte[] start = Arrays.copyOf(message, Math.min(message.length, ErrorCode.QUOTED_BYTES));
    return answer -> attempt(start, () -> Translator.answer(answer, start).forEach(this::reply));
  }

  /** Sends a request on to the switch. */
  void forward(byte[] request) {
    for (byte[] part : Translator.translate(request, channel().version())) {
      if (!channel().request(link.name(), part, awaiting(request))) {
        throw ErrorCode.NOT_PERMITTED.because(
            channel().isConnected()
                ? "too many of its requests are waiting"
                : "the switch is not connected");
      }
    }
  }

  /** As {@link #answersTo}, with an error if a switch that stays connected never answers. */
  private ReplyHandler awaiting(byte[] request) {
    ReplyHandler answers = answersTo(request);
    byte[] refusal = ErrorCode.NOT_PERMITTED.answering(request);
    Kind kind = Kind.of(request);
    return new ReplyHandler() {
      @Override
      public void answered(byte[] part) {
        answers.answered(part);
      }

      @Override
      public Duration patience() {
        return PATIENCE;
      }

      @Override
      public void abandoned() {
        if (channel().isConnected()) {
          channel()
              .report(
                  "request_unanswered",
                  () ->
                      "no whole answer to a "
                          + kind
                          + " from "
                          + link.name()
                          + " in "
                          + PATIENCE.toSeconds()
                          + " s");
          reply(refusal);
        }
      }
    };
  }

  /** Runs part of the work for a message, and returns true, or else tells the sender why not. */
  boolean attempt(byte[] message, Runnable work) {
    try {
      work.run();
      return true;
    } catch (OpenFlowException e) {
      channel()
          .report(
              "command_refused",
              () -> Kind.of(message) + " from " + link.name() + ": " + e.getMessage());
      reply(e.code().answering(message));
      return false;
    }
  }
}
