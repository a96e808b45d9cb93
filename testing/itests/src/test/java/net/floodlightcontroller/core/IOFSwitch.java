package net.floodlightcontroller.core;

public record IOFSwitch(IOFConnectionBackend connection) {}
