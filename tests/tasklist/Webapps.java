import java.io.OutputStream;
import java.util.Map;
import org.camunda.bpm.container.RuntimeContainerDelegate;
import org.camunda.bpm.engine.impl.cfg.StandaloneProcessEngineConfiguration;
import org.camunda.bpm.engine.impl.persistence.StrongUuidGenerator;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/**
 * Camunda 7's unmodified web applications and REST API on loopback, as its Spring Boot starters set
 * them up. The engines check authorisations, and each has a database of its own.
 *
 * <p>Takes the names of the engines beside the one called "default". Prints the port once they
 * answer, and ends when standard input closes.
 */
@EnableAutoConfiguration
public class Webapps {
  public static void main(String[] names) throws Exception {
    var application = new SpringApplication(Webapps.class);
    application.setDefaultProperties(Map.of(
        "server.address", "127.0.0.1",
        "server.port", "0",
        // A client must not meet a connection that is being closed.
        "server.tomcat.max-keep-alive-requests", "-1",
        "logging.level.root", "error",
        "camunda.bpm.authorization.enabled", "true",
        "camunda.bpm.job-execution.max-wait", "5000"));
    var environment = application.run().getEnvironment();
    for (String name : names) {
      var configuration = new StandaloneProcessEngineConfiguration();
      configuration.setProcessEngineName(name);
      configuration.setJdbcUrl("jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1");
      configuration.setDatabaseSchemaUpdate("true");
      configuration.setIdGenerator(new StrongUuidGenerator());
      configuration.setJobExecutorActivate(true);
      configuration.setAuthorizationEnabled(true);
      RuntimeContainerDelegate.INSTANCE.get().registerProcessEngine(configuration.buildProcessEngine());
    }
    System.out.println("port " + environment.getProperty("local.server.port"));
    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(0);
  }
}
