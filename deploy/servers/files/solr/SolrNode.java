import java.io.File;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import org.apache.solr.common.cloud.SolrZkClient;
import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;

/**
 * One SolrCloud node and its ZooKeeper in one process. Arguments: FOLDER SOLR_PORT ZOOKEEPER_PORT.
 *
 * <p>MiniSolrCloudCluster would not do: it is made for a new cluster at every start.
 */
public final class SolrNode {
  private static final String HOST = "127.0.0.1";
  private static final int TICK_MILLISECONDS = 2000;
  private static final int MAX_CONNECTIONS = 100;

  public static void main(String[] arguments) {
    try {
      run(Path.of(arguments[0]), Integer.parseInt(arguments[1]), Integer.parseInt(arguments[2]));
    } catch (Throwable failure) {
      failure.printStackTrace();
      // ZooKeeper's threads would keep a failed node alive.
      Runtime.getRuntime().halt(1);
    }
  }

  private static void run(Path folder, int solrPort, int zooKeeperPort) throws Exception {
    String zkHost = HOST + ":" + zooKeeperPort;
    startZooKeeper(folder.resolve("zookeeper").toFile(), zooKeeperPort);
    requirePassword(zkHost, folder.resolve("security.json"));
    JettySolrRunner solr = startSolr(folder.resolve("home"), solrPort, zkHost);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(solr)));
    solr.getCoreContainer().waitForLoadingCoresToFinish(TimeUnit.MINUTES.toMillis(10));
    Files.writeString(folder.resolve("cores-loaded"), "");
  }

  /** Started this way, ZooKeeper has no admin server and no other port. */
  private static void startZooKeeper(File data, int port) throws Exception {
    ZooKeeperServer server = new ZooKeeperServer(data, data, TICK_MILLISECONDS);
    ServerCnxnFactory.createFactory(new InetSocketAddress(HOST, port), MAX_CONNECTIONS)
        .startup(server);
    // A killed node's session would hold its leaderships until it timed out.
    for (long session : List.copyOf(server.getZKDatabase().getSessions())) {
      server.closeSession(session);
    }
  }

  private static void requirePassword(String zkHost, Path security) throws Exception {
    try (SolrZkClient client =
        new SolrZkClient.Builder().withUrl(zkHost).withTimeout(30, TimeUnit.SECONDS).build()) {
      client.makePath("/security.json", Files.readAllBytes(security), false, true);
    }
  }

  /** JettySolrRunner always binds 127.0.0.1. */
  private static JettySolrRunner startSolr(Path home, int port, String zkHost) throws Exception {
    Properties properties = new Properties();
    properties.setProperty("zkHost", zkHost);
    JettyConfig jetty =
        JettyConfig.builder().setPort(port).setContext("/solr").stopAtShutdown(false).build();
    JettySolrRunner solr = new JettySolrRunner(home.toString(), properties, jetty);
    solr.start();
    return solr;
  }

  private static void stop(JettySolrRunner solr) {
    try {
      solr.stop();
    } catch (Exception failure) {
      failure.printStackTrace();
    }
  }
}
