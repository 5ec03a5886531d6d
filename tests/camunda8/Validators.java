import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.camunda.zeebe.model.bpmn.Bpmn;
import io.camunda.zeebe.model.bpmn.traversal.ModelWalker;
import io.camunda.zeebe.model.bpmn.validation.ValidationVisitor;
import io.camunda.zeebe.model.bpmn.validation.zeebe.ZeebeDesignTimeValidators;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.camunda.dmn.DmnEngine;
import org.camunda.feel.api.FeelEngineApi;
import org.camunda.feel.api.FeelEngineBuilder;

/**
 * Camunda 8's own libraries for BPMN, FEEL and DMN. Takes a file with a JSON array of requests,
 * and prints one with an answer to each. An answer has an `error` if the library refused.
 */
public class Validators {
  record Request(String kind, String text, String decision, Map<String, Object> variables) {}

  private static final FeelEngineApi FEEL = FeelEngineBuilder.forJava().build();
  private static final DmnEngine DMN = new DmnEngine.Builder().build();

  public static void main(String[] args) throws Exception {
    var json = new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
    var answers = new ArrayList<Map<String, Object>>();
    for (Request request : json.readValue(new File(args[0]), Request[].class)) {
      answers.add(switch (request.kind()) {
        case "bpmn" -> validateBpmn(request);
        case "dmn" -> consultDmn(request);
        case "parse" -> parseFeel(request);
        case "evaluate" -> evaluateFeel(request);
        default -> throw new IllegalArgumentException("unknown request " + request.kind());
      });
    }
    json.writeValue(System.out, answers);
  }

  /** Checks against the schema as it reads, and then runs Zeebe's validators. A warning is an error. */
  private static Map<String, Object> validateBpmn(Request request) {
    try {
      var visitor = new ValidationVisitor(ZeebeDesignTimeValidators.VALIDATORS);
      new ModelWalker(Bpmn.readModelFromStream(bytes(request))).walk(visitor);
      var findings = visitor.getValidationResult().getResults().values().stream()
          .flatMap(List::stream)
          .map(it -> it.getElement().getAttributeValue("id") + ": " + it.getMessage())
          .toList();
      return findings.isEmpty() ? Map.of() : error(String.join("\n", findings));
    } catch (RuntimeException refusal) {
      var cause = refusal.getCause();
      return error(refusal.getMessage() + (cause == null ? "" : ": " + cause.getMessage()));
    }
  }

  /** Only parses the file, unless the request names a decision. */
  private static Map<String, Object> consultDmn(Request request) {
    var parsed = DMN.parse(bytes(request));
    if (parsed.isLeft()) return error(parsed.left().get().message());
    if (request.decision() == null) return Map.of();
    var result = DMN.eval(parsed.right().get(), request.decision(), request.variables());
    if (result.isLeft()) return error(result.left().get().failure().message());
    var outcome = result.right().get();
    return value(outcome.isNil() ? null : outcome.value(), List.of());
  }

  private static Map<String, Object> parseFeel(Request request) {
    var result = FEEL.parseExpression(request.text());
    return result.isSuccess() ? Map.of() : error(result.failure().message());
  }

  private static Map<String, Object> evaluateFeel(Request request) {
    var result = FEEL.evaluateExpression(request.text(), request.variables());
    if (result.isFailure()) return error(result.failure().message());
    var warnings = result.getSuppressedFailures().stream().map(it -> it.failureMessage());
    return value(result.result(), warnings.toList());
  }

  private static Map<String, Object> value(Object value, List<String> warnings) {
    var answer = new LinkedHashMap<String, Object>();
    answer.put("value", value);
    answer.put("warnings", warnings);
    return answer;
  }

  private static Map<String, Object> error(String message) {
    return Map.of("error", message);
  }

  private static InputStream bytes(Request request) {
    return new ByteArrayInputStream(request.text().getBytes(StandardCharsets.UTF_8));
  }
}
