<?xml version="1.0" encoding="UTF-8"?>
<!-- The network carries only what end-to-end rules allow. Add them with netide:addRule. -->
<CompositionSpecification xmlns="http://netide.eu/schemas/compositionspecification/v1">
  <Modules>
    <Module id="EndToEnd" loaderIdentification="globalfib:end-to-end"/>
  </Modules>
</CompositionSpecification>
