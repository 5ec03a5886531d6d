import java.io.OutputStream;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.catalina.Context;
import org.apache.catalina.Wrapper;
import org.apache.catalina.startup.Tomcat;
import org.camunda.bpm.container.RuntimeContainerDelegate;
import org.camunda.bpm.engine.impl.cfg.StandaloneProcessEngineConfiguration;
import org.camunda.bpm.engine.impl.jobexecutor.DefaultJobExecutor;
import org.camunda.bpm.engine.impl.persistence.StrongUuidGenerator;
import org.camunda.bpm.engine.rest.impl.CamundaRestResources;
import org.camunda.bpm.engine.rest.impl.FetchAndLockContextListener;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.servlet.ServletContainer;

/**
 * Unmodified engines behind their REST API on loopback, each with a database of its own.
 *
 * <p>Takes their number and a scratch folder. Prints the port once they answer, and ends when
 * standard input closes. Engine n is at /engine-rest/engine/e{n}.
 */
public class Engines {
  public static void main(String[] args) throws Exception {
    Logger.getLogger("").setLevel(Level.SEVERE);
    for (int number = 0; number < Integer.parseInt(args[0]); number++) {
      startEngine("e" + number);
    }
    System.out.println("port " + serveRestApi(args[1]));
    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(0);
  }

  private static void startEngine(String name) {
    var jobs = new DefaultJobExecutor();
    // If the longest wait is below the first, an idle executor never waits.
    jobs.setWaitTimeInMillis(1000);
    jobs.setMaxWait(4000);
    var configuration = new StandaloneProcessEngineConfiguration();
    configuration.setProcessEngineName(name);
    configuration.setJdbcUrl("jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1;QUERY_CACHE_SIZE=256");
    configuration.setDatabaseSchemaUpdate("true");
    configuration.setIdGenerator(new StrongUuidGenerator());
    configuration.setJobExecutor(jobs);
    configuration.setJobExecutorActivate(true);
    configuration.setMetricsEnabled(false);
    configuration.setCmmnEnabled(false);
    RuntimeContainerDelegate.INSTANCE.get().registerProcessEngine(configuration.buildProcessEngine());
  }

  private static int serveRestApi(String folder) throws Exception {
    var tomcat = new Tomcat();
    tomcat.setBaseDir(folder);
    tomcat.setPort(0);
    // A client must not meet a connection that is being closed.
    tomcat.getConnector().setProperty("maxKeepAliveRequests", "-1");
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    Context context = tomcat.addContext("", null);
    context.addApplicationListener(FetchAndLockContextListener.class.getName());
    var api = new ResourceConfig()
        .registerClasses(CamundaRestResources.getResourceClasses())
        .registerClasses(CamundaRestResources.getConfigurationClasses());
    Wrapper servlet = Tomcat.addServlet(context, "api", new ServletContainer(api));
    servlet.setAsyncSupported(true);
    servlet.setLoadOnStartup(1);
    context.addServletMappingDecoded("/engine-rest/*", "api");
    tomcat.start();
    return tomcat.getConnector().getLocalPort();
  }
}
