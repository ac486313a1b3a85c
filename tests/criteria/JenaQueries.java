import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.jena.query.*;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;

/** For each STEM, runs the CONSTRUCT of STEM.rq on STEM.nt as strict SPARQL 1.1, and writes its result to STEM.out. */
public class JenaQueries {
    public static void main(String[] stems) throws Exception {
        for (String stem : stems) {
            Query query = QueryFactory.create(Files.readString(Path.of(stem + ".rq")), Syntax.syntaxSPARQL_11);
            Model given = RDFDataMgr.loadModel(stem + ".nt");
            try (QueryExecution run = QueryExecutionFactory.create(query, given);
                    var out = Files.newOutputStream(Path.of(stem + ".out"))) {
                RDFDataMgr.write(out, run.execConstruct(), Lang.NTRIPLES);
            }
        }
    }
}
