export const DEFAULT_PIPELINE = `// Takes syslog over TCP and UDP, and shows it on the Logs page.
// To send it on, add a loki.write and name it in forward_to.
loki.source.syslog "default" {
  listener {
    address       = sys.env("METRICFOLD_SYSLOG_ADDR")
    protocol      = "tcp"
    syslog_format = "auto"
  }

  listener {
    address       = sys.env("METRICFOLD_SYSLOG_ADDR")
    protocol      = "udp"
    syslog_format = "auto"
  }

  relabel_rules = loki.relabel.syslog.rules
  forward_to    = []
}

// Labels that start with __ end at the source, unless a rule renames them.
loki.relabel "syslog" {
  rule {
    action = "labelmap"
    regex  = "__syslog_message_(severity|facility|hostname|app_name)"
  }
}
`;
