<?xml version="1.0" encoding="UTF-8"?>
<!-- The switches hash each flow onto one of the shortest paths. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="Ecmp" loaderIdentification="builtin:ecmp"/>
  </Modules>
  <Composition>
    <ModuleCall module="Ecmp"/>
  </Composition>
</CompositionSpecification>
