import java.io.File;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.*;
import org.semanticweb.owlapi.model.*;

/** Saves as Protégé does. Each argument is OUT=IN, or OUT=IN+IN to merge. The extension of OUT gives the syntax. */
public class OwlSave {
    public static void main(String[] jobs) throws Exception {
        for (String job : jobs) {
            String out = job.split("=")[0];
            OWLOntology ontology = null;
            for (String path : job.split("=")[1].split("\\+")) {
                OWLOntology read = OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(path));
                if (ontology == null) ontology = read; else ontology.addAxioms(read.axioms());
            }
            OWLDocumentFormat format = out.endsWith(".ttl") ? new TurtleDocumentFormat()
                : out.endsWith(".owx") ? new OWLXMLDocumentFormat() : new RDFXMLDocumentFormat();
            ontology.saveOntology(format, IRI.create(new File(out)));
        }
    }
}
