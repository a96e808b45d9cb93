package org.netengine.flow.action;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/**
 * Changes to a packet as {@code ovs-ofctl} reads them, such as {@code mod_nw_dst:10.0.0.2,dec_ttl}.
 * What an {@link Edit} writes is read too.
 */
public final class EditSyntax {
  private static final Pattern SEPARATOR = Pattern.compile("[\\s,]+");
  private static final Pattern OVS_SET = Pattern.compile("set_field:(.+)->(\\w+)");
  private static final Pattern OWN_SET = Pattern.compile("set:(\\w+)=(.+)");

  /** These decide what the rest of the packet is, or are not in it. */
  private static final Set<Field> FIXED =
      EnumSet.of(Field.IN_PORT, Field.METADATA, Field.ETH_TYPE, Field.IP_PROTO, Field.MPLS_BOS);

  private final List<Edit> edits = new ArrayList<>();
  private Match packets;

  private EditSyntax(Match packets) {
    this.packets = packets;
  }

  /**
   * Reads edits for the packets of a match. As on a switch, the match must select the headers that
   * they change.
   *
   * @throws IllegalArgumentException quoting the action that is wrong
   */
  public static List<Edit> edits(String text, Match packets) {
    EditSyntax reader = new EditSyntax(packets);
    for (String action : SEPARATOR.splitAsStream(text).filter(it -> !it.isEmpty()).toList()) {
      try {
        reader.read(action.toLowerCase(Locale.ROOT));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("'" + action + "': " + e.getMessage(), e);
      }
    }
    return List.copyOf(reader.edits);
  }

  private void read(String action) {
    Matcher ovs = OVS_SET.matcher(action);
    Matcher own = OWN_SET.matcher(action);
    String[] parts = action.split(":", 2);
    String argument = parts.length == 2 ? parts[1] : "";
    if (ovs.matches()) {
      set(ovs.group(2), ovs.group(1));
    } else if (own.matches()) {
      set(own.group(1), own.group(2));
    } else {
      read(parts[0], argument);
    }
  }

  private void read(String name, String argument) {
    switch (name) {
      case "push_vlan" -> push(argument.isEmpty() ? EtherType.VLAN : number(argument, 0xFFFF));
      case "pop_vlan", "strip_vlan" -> {
        require(Layer.VLAN);
        edits.add(new Edit.PopVlan());
        assumeTag(0);
      }
      case "mod_vlan_vid", "mod_vlan_pcp" -> {
        if (!Layer.VLAN.isIn(packets.value())) {
          push(EtherType.VLAN);
        }
        set(name.endsWith("vid") ? "dl_vlan" : "dl_vlan_pcp", argument);
      }
      case "dec_ttl" -> edits.add(new Edit.DecrementTtl(require(Layer.IP)));
      case "mod_nw_ttl", "set_ttl" ->
          edits.add(new Edit.SetTtl(require(Layer.IP), number(argument, 0xFF)));
      default -> {
        if (!name.startsWith("mod_")) {
          throw new IllegalArgumentException(
              "this is no rewrite; write one such as mod_nw_dst:10.0.0.2 or set_field:80->tcp_dst");
        }
        set(name.substring("mod_".length()), argument);
      }
    }
  }

  private void push(int etherType) {
    if (!EtherType.isVlan(etherType)) {
      throw new IllegalArgumentException("the type of a tag is 0x8100 or 0x88a8");
    }
    edits.add(new Edit.Push(etherType));
    assumeTag(Field.VLAN_PRESENT);
  }

  private void assumeTag(int present) {
    packets =
        new Match(
            packets.value().toBuilder().set(Field.VLAN_VID, present).build(),
            packets.mask().or(Bits.maskOf(Field.VLAN_VID)));
  }

  private void set(String name, String text) {
    Field field = FlowSyntax.field(name, packets);
    if (FIXED.contains(field)) {
      throw new IllegalArgumentException(field + " cannot be changed");
    }
    if (field == Field.VLAN_VID) {
      require(Layer.VLAN);
    }
    Match value = FlowSyntax.value(name, field, text);
    if (!value.mask().fills(field)) {
      throw new IllegalArgumentException("a new value cannot have a mask");
    }
    edits.add(Edit.SetField.copying(field, value.value()));
  }

  private Layer require(Layer layer) {
    if (!layer.isIn(packets.value())) {
      throw new IllegalArgumentException(
          "this needs a match that selects " + layer.name().toLowerCase(Locale.ROOT) + " packets");
    }
    return layer;
  }

  private static int number(String text, int max) {
    int number = text.matches("0x\\p{XDigit}{1,4}|0|[1-9]\\d{0,4}") ? Integer.decode(text) : -1;
    if (number < 0 || number > max) {
      throw new IllegalArgumentException("'" + text + "' is no number from 0 to " + max);
    }
    return number;
  }
}
