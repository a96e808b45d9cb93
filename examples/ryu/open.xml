<?xml version="1.0" encoding="UTF-8"?>
<!-- firewall.xml with its priorities swapped: the switch wins, so SSH passes. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Firewall" loaderIdentification="firewall.py"/>
    <Module id="Switch" loaderIdentification="switch.py"/>
  </Modules>
  <Composition>
    <ParallelCall resolutionPolicy="priority">
      <ModuleCall module="Firewall" priority="1"/>
      <ModuleCall module="Switch" priority="2"/>
    </ParallelCall>
  </Composition>
</CompositionSpecification>
