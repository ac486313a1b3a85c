import java.io.File;
import java.util.HashSet;
import java.util.Set;
import org.semanticweb.HermiT.ReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.profiles.OWL2DLProfile;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/** Opens each file as Protégé does, and prints its findings: file, key and value, separated by tabs. */
public class OwlCheck {
    public static void main(String[] paths) throws Exception {
        for (String path : paths) {
            OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
            OWLOntology ontology = manager.loadOntologyFromOntologyDocument(new File(path));
            say(path, "individuals", ontology.individualsInSignature().count());
            ontology.importsDeclarations().forEach(each -> say(path, "fault", each));
            ontology.getFormat().getOntologyLoaderMetaData().ifPresent(
                read -> read.getUnparsedTriples().forEach(triple -> say(path, "fault", "unparsed " + triple)));
            new OWL2DLProfile().checkOntology(ontology).getViolations().forEach(each -> say(path, "fault", each));
            Set<IRI> named = new HashSet<>();
            ontology.signature().distinct().filter(entity -> !named.add(entity.getIRI()))
                .forEach(entity -> say(path, "fault", "punned " + entity));
            OWLReasoner reasoner = new ReasonerFactory().createReasoner(ontology);
            say(path, "consistent", reasoner.isConsistent());
            if (reasoner.isConsistent()) {
                reasoner.getUnsatisfiableClasses().getEntitiesMinusBottom()
                    .forEach(each -> say(path, "fault", "unsatisfiable " + each));
            }
        }
    }

    static void say(String path, String key, Object value) {
        System.out.println(path + "\t" + key + "\t" + value.toString().replaceAll("\\s+", " "));
    }
}
