package net.floodlightcontroller.core.module;

public interface IFloodlightModuleContext {
  Object getServiceImpl(Class<?> service);
}
