package net.floodlightcontroller.core;

import com.google.common.util.concurrent.ListenableFuture;
import java.util.List;
import net.floodlightcontroller.core.internal.IOFConnectionListener;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsRequest;
import org.projectfloodlight.openflow.types.DatapathId;

public interface IOFConnectionBackend {
  DatapathId getDatapathId();

  OFFactory getOFFactory();

  void setListener(IOFConnectionListener listener);

  boolean write(OFMessage message);

  <R extends OFStatsReply> ListenableFuture<List<R>> writeStatsRequest(OFStatsRequest<R> request);

  void disconnect();
}
