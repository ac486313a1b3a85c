<?xml version="1.0" encoding="UTF-8"?>
<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5072/valbrune-7</identifier>
  <creators>
    <creator>
      <creatorName nameType="Personal">Ferrandi, Inès</creatorName>
      <affiliation>Université de Valbrune, France</affiliation>
    </creator>
  </creators>
  <titles>
    <title>Relevés des glaciers de Valbrune</title>
  </titles>
  <publisher>Université de Valbrune</publisher>
  <publicationYear>1995</publicationYear>
  <resourceType resourceTypeGeneral="Dataset"/>
  <subjects>
    <subject>Glaciers</subject>
  </subjects>
</resource>
