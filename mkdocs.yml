site_name: SudocAD
site_dir: build/site
use_directory_urls: false # so that the pages also open from disk
strict: true
theme:
  name: readthedocs
  highlightjs: false # it would come from the network
extra_css: [wrapping.css]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Cataloguers: [tutorials/cataloguer.md, tutorials/national.md, authorities.md, linking.md, review.md, audit.md, headings.md, systems.md]
  - Without authorities: [tutorials/persons.md, clustering.md]
  - Lists of people: [tutorials/list.md, lists.md, reconcile.md]
  - Repositories: [tutorials/repository.md, repositories.md, affiliations.md]
  - Ontology engineers: [tutorials/ontology.md, sparql.md, export.md, extending.md, convert.md, python.md]
  - Operators: [tutorials/operator.md, store.md, upgrading.md, serve.md, update.md, remote.md]
  - Methods and figures: [design.md, model.md, audit-method.md, quality.md, performance.md]
  - Reference:
      - reference/commands.md
      - formats.md
      - identity.md
      - reference/criteria.md
      - ontology.md
      - reference/queries.md
      - reference/python.md
      - glossary.md
  - En français:
      - fr/index.md
      - fr/tutoriel-catalogage.md
      - fr/lier.md
      - fr/affiliations.md
      - fr/valider.md
      - fr/auditer.md
      - fr/points-d-acces.md
      - fr/systemes.md
      - fr/tutoriel-autorites.md
      - fr/tutoriel-liste.md
      - fr/listes.md
