// One file, so that all six plugins share one app. The order counts: `purge` leaves an action
// waiting, and `publisher` waits for all to have run.
import './checks/navigation';
import './checks/comments';
import './checks/webtools';
import './checks/rest-cache';
import './checks/config-sync';
import './checks/publisher';
import './checks/purge';
import './checks/documentation';
