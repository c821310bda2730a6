//! Profiles, tables and the HTML report, made from result rows and nothing else.
