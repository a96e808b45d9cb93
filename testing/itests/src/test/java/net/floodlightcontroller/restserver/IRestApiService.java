package net.floodlightcontroller.restserver;

public interface IRestApiService {
  void run();
}
