import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.catalina.Context;
import org.apache.catalina.Wrapper;
import org.apache.catalina.startup.Tomcat;
import org.apache.ibatis.datasource.pooled.PooledDataSource;
import org.apache.tomcat.util.descriptor.web.FilterDef;
import org.apache.tomcat.util.descriptor.web.FilterMap;
import org.camunda.bpm.container.RuntimeContainerDelegate;
import org.camunda.bpm.engine.ProcessEngines;
import org.camunda.bpm.engine.impl.cfg.StandaloneProcessEngineConfiguration;
import org.camunda.bpm.engine.impl.jobexecutor.DefaultJobExecutor;
import org.camunda.bpm.engine.impl.persistence.StrongUuidGenerator;
import org.camunda.bpm.engine.rest.impl.CamundaRestResources;
import org.camunda.bpm.engine.rest.impl.FetchAndLockContextListener;
import org.camunda.bpm.engine.rest.security.auth.ProcessEngineAuthenticationFilter;
import org.camunda.bpm.engine.rest.security.auth.impl.HttpBasicAuthenticationProvider;
import org.camunda.spin.plugin.impl.SpinProcessEnginePlugin;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.servlet.ServletContainer;

/**
 * Unmodified engines behind their REST API on loopback, each with a database of its own.
 *
 * <p>Takes their number and a scratch folder. Prints the port once they answer, and ends when
 * standard input closes. Engine n is at /engine-rest/engine/e{n}, and behind the engine's basic
 * authentication at /login/engine/e{n}. Each line of input is an order to an administrator.
 */
public class Engines {
  public static void main(String[] args) throws Exception {
    Logger.getLogger("").setLevel(Level.SEVERE);
    for (int number = 0; number < Integer.parseInt(args[0]); number++) {
      startEngine("e" + number);
    }
    System.out.println("port " + serveRestApi(args[1]));
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      String[] words = line.split(" ", 4);
      try {
        administer(words[1], words[2], words[3]);
        System.out.println("order " + words[0] + " done");
      } catch (Exception error) {
        System.out.println("order " + words[0] + " failed: " + error);
      }
    }
    Runtime.getRuntime().halt(0);
  }

  /** Does what the REST API cannot. */
  private static void administer(String engine, String order, String argument) throws Exception {
    var configuration = ProcessEngines.getProcessEngine(engine).getProcessEngineConfiguration();
    var pool = (PooledDataSource) configuration.getDataSource();
    switch (order) {
      case "authorization" -> configuration.setAuthorizationEnabled(argument.equals("true"));
      // The pool drops its connections, and the database at that address does not exist.
      case "outage" -> pool.setUrl(
          argument.equals("true") ? "jdbc:h2:mem:none;IFEXISTS=TRUE" : configuration.getJdbcUrl());
      case "sql" -> {
        try (var connection = pool.getConnection(); var statement = connection.createStatement()) {
          statement.execute(argument);
          connection.commit();
        }
      }
      default -> throw new IllegalArgumentException(order);
    }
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
    configuration.setHistory("full");
    // It holds only for users who are logged in.
    configuration.setQueryMaxResultsLimit(2);
    configuration.setMetricsEnabled(false);
    configuration.setCmmnEnabled(false);
    configuration.getProcessEnginePlugins().add(new SpinProcessEnginePlugin());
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
    context.addServletMappingDecoded("/login/*", "api");
    requireLogin(context, "/login/*");
    tomcat.start();
    return tomcat.getConnector().getLocalPort();
  }

  private static void requireLogin(Context context, String pattern) {
    var filter = new FilterDef();
    filter.setFilterName("login");
    filter.setFilter(new ProcessEngineAuthenticationFilter());
    filter.setAsyncSupported("true");
    filter.addInitParameter("authentication-provider", HttpBasicAuthenticationProvider.class.getName());
    context.addFilterDef(filter);
    var mapping = new FilterMap();
    mapping.setFilterName("login");
    mapping.addURLPattern(pattern);
    context.addFilterMap(mapping);
  }
}
