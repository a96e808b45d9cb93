package net.floodlightcontroller.core.internal;

import org.projectfloodlight.openflow.protocol.OFErrorMsg;

public final class OFErrorMsgException extends Exception {
  public OFErrorMsgException(OFErrorMsg error) {
    super(error.toString());
  }
}
