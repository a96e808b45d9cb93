<?xml version="1.0" encoding="UTF-8"?>
<!-- Both forms run, and only the decoupled one is called. Compare them with netide:hive. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Decoupled" loaderIdentification="hive:traffic-engineering"/>
    <Module id="Naive" loaderIdentification="hive:naive-traffic-engineering"/>
  </Modules>
  <Composition>
    <ModuleCall module="Decoupled"/>
  </Composition>
</CompositionSpecification>
