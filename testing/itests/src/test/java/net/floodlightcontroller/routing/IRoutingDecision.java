package net.floodlightcontroller.routing;

public interface IRoutingDecision {
  String CONTEXT_DECISION = "decision";

  String getRoutingAction();
}
