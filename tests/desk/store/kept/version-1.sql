BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('1');
CREATE TABLE answers (
	number INTEGER NOT NULL, 
	task BIGINT NOT NULL, 
	nonce TEXT NOT NULL, 
	region TEXT NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	operator TEXT NOT NULL, 
	action TEXT NOT NULL, 
	took_ms INTEGER NOT NULL, 
	is_outvoted BOOLEAN NOT NULL, 
	place TEXT, 
	text TEXT, 
	lexicon TEXT NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "answers" VALUES(1,1,'a98a4934e37fcbbf','test',1774958400002,'ann','place',4000,0,'{"name":"யாழ்ப்பாணம்","name_en":"Jaffna","postcode":"4000","district":"Jaffna","state":"Northern","route":"Jaffna","route_key":"jaffna"}','Jaffna','test-be5aa3');
INSERT INTO "answers" VALUES(2,2,'e0f665369f78c961','test',1774958400002,'ann','place',4000,0,'{"name":"யாழ்ப்பாணம்","name_en":"Jaffna","postcode":"4000","district":"Jaffna","state":"Northern","route":"Jaffna","route_key":"jaffna"}','Jaffna','test-be5aa3');
INSERT INTO "answers" VALUES(3,3,'8008d7015d592686','test',1774958403003,'ann','place',4000,0,'{"name":"கண்டி","name_en":"Kandy","postcode":"2000","district":"Kandy","state":"Central","route":"Hill Country","route_key":"hill-country"}','Kandy','test-be5aa3');
CREATE TABLE audits (
	task INTEGER NOT NULL, 
	region TEXT NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	max_error_rate FLOAT NOT NULL, 
	outcome TEXT NOT NULL, 
	PRIMARY KEY (task)
);
INSERT INTO "audits" VALUES(1,'test',1774958400001,0.001,'right');
CREATE TABLE barcodes (
	text TEXT NOT NULL, 
	piece BIGINT NOT NULL, 
	PRIMARY KEY (text, piece)
)
 WITHOUT ROWID

;
INSERT INTO "barcodes" VALUES('RR1',1);
CREATE TABLE entries (
	piece BIGINT NOT NULL, 
	fingerprint BIGINT NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	line TEXT, 
	reason TEXT, 
	cause TEXT, 
	route TEXT, 
	name TEXT, 
	postcode TEXT, 
	confidence FLOAT NOT NULL, 
	model TEXT, 
	lexicon TEXT, 
	keyed_by TEXT, 
	PRIMARY KEY (piece, fingerprint)
)
 WITHOUT ROWID

;
INSERT INTO "entries" VALUES(1,1391236617476066015,1774958400001,'L1',NULL,NULL,'Jaffna','Jaffna',NULL,0.9995,'tamil-000000','test-000000',NULL);
INSERT INTO "entries" VALUES(2,-7919984176439434558,1774958400002,'L1','low_confidence',NULL,NULL,NULL,NULL,0.6,'tamil-000000','test-000000',NULL);
INSERT INTO "entries" VALUES(2,8181976714530184348,1774958403002,'L1',NULL,NULL,'Jaffna','யாழ்ப்பாணம்','4000',1.0,'tamil-000000','test-be5aa3','ann');
INSERT INTO "entries" VALUES(3,1912484161523834052,1774958403003,'L1','low_confidence',NULL,NULL,NULL,NULL,0.6,'tamil-000000','test-000000',NULL);
INSERT INTO "entries" VALUES(4,6584956599683788772,1774958403004,'L1','low_confidence',NULL,NULL,NULL,NULL,0.6,'tamil-000000','test-000000',NULL);
CREATE TABLE images (
	task INTEGER NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	file BLOB NOT NULL, 
	PRIMARY KEY (task)
);
INSERT INTO "images" VALUES(1,1774958400001,X'89504E470D0A1A0A0000000D4948445200000008000000080800000000E164E1570000001049444154789C63FCCF00014C0C1431004941010F7960F3F80000000049454E44AE426082');
INSERT INTO "images" VALUES(2,1774958400002,X'89504E470D0A1A0A0000000D4948445200000008000000080800000000E164E1570000001049444154789C63FCCF00014C0C1431004941010F7960F3F80000000049454E44AE426082');
INSERT INTO "images" VALUES(3,1774958403003,X'89504E470D0A1A0A0000000D4948445200000008000000080800000000E164E1570000001049444154789C63FCCF00014C0C1431004941010F7960F3F80000000049454E44AE426082');
INSERT INTO "images" VALUES(4,1774958403004,X'89504E470D0A1A0A0000000D4948445200000008000000080800000000E164E1570000001049444154789C63FCCF00014C0C1431004941010F7960F3F80000000049454E44AE426082');
CREATE TABLE login_attempts (
	number INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	address TEXT NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	PRIMARY KEY (number)
);
CREATE TABLE outbox (
	task INTEGER NOT NULL, 
	region TEXT NOT NULL, 
	verdict TEXT NOT NULL, 
	attempts INTEGER NOT NULL, 
	until_ms BIGINT NOT NULL, 
	PRIMARY KEY (task)
);
CREATE TABLE pieces (
	number INTEGER NOT NULL, 
	region TEXT NOT NULL, 
	id TEXT NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	line TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	route TEXT NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "pieces" VALUES(1,'test','audited',1774958400001,'L1','','Jaffna');
INSERT INTO "pieces" VALUES(2,'test','keyed',1774958400002,'L1','low_confidence','Jaffna');
INSERT INTO "pieces" VALUES(3,'test','answered',1774958403003,'L1','low_confidence','');
INSERT INTO "pieces" VALUES(4,'test','waiting',1774958403004,'L1','low_confidence','');
CREATE TABLE seats (
	seat TEXT NOT NULL, 
	region TEXT NOT NULL, 
	operator TEXT NOT NULL, 
	is_idle BOOLEAN NOT NULL, 
	seen_ms BIGINT NOT NULL, 
	PRIMARY KEY (seat)
);
CREATE TABLE sessions (
	token_hash TEXT NOT NULL, 
	name TEXT NOT NULL, 
	until_ms BIGINT NOT NULL, 
	PRIMARY KEY (token_hash)
);
CREATE TABLE tallies (
	hour_ms BIGINT NOT NULL, 
	region TEXT NOT NULL, 
	line TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	route TEXT NOT NULL, 
	pieces BIGINT NOT NULL, 
	PRIMARY KEY (hour_ms, region, line, reason, route)
)
 WITHOUT ROWID

;
INSERT INTO "tallies" VALUES(1774958400000,'test','L1','','Jaffna',1);
INSERT INTO "tallies" VALUES(1774958400000,'test','L1','low_confidence','',2);
INSERT INTO "tallies" VALUES(1774958400000,'test','L1','low_confidence','Jaffna',1);
CREATE TABLE tasks (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	fingerprint TEXT NOT NULL, 
	piece BIGINT NOT NULL, 
	region TEXT NOT NULL, 
	unix_ms BIGINT NOT NULL, 
	verdict TEXT NOT NULL, 
	layout TEXT NOT NULL, 
	deadline_ms BIGINT, 
	reply_to TEXT, 
	correlation_id BLOB, 
	is_audit BOOLEAN NOT NULL, 
	is_referred BOOLEAN NOT NULL, 
	state TEXT NOT NULL, 
	note TEXT, 
	seat TEXT, 
	until_ms BIGINT NOT NULL
);
INSERT INTO "tasks" VALUES(1,'b501f2c53bc8b2c68cd4422f777ca3a2',1,'test',1774958400001,'{"id":"audited","region":"test","line":"L1","status":"accepted","reason":null,"detail":null,"place":{"name":"Jaffna","name_en":null,"postcode":null,"district":null,"route":"Jaffna","route_key":"jaffna"},"confidence":0.9995,"candidates":[],"barcodes":["RR1"],"model":"tamil-000000","lexicon":"test-000000","elapsed_ms":2.0,"unix_ms":1774958400001,"schema":1}','name',NULL,NULL,NULL,1,0,'done',NULL,NULL,0);
INSERT INTO "tasks" VALUES(2,'36563d5c33675fd938a6538c44a4caa1',2,'test',1774958400002,'{"id":"keyed","region":"test","line":"L1","status":"rejected","reason":"low_confidence","detail":"it is not sure enough","place":null,"confidence":0.6,"candidates":[],"model":"tamil-000000","lexicon":"test-000000","elapsed_ms":2.0,"unix_ms":1774958400002,"schema":1}','name',NULL,NULL,NULL,0,0,'done',NULL,NULL,0);
INSERT INTO "tasks" VALUES(3,'a7f78d9a69db53f0ae674558301c9383',3,'test',1774958403003,'{"id":"answered","region":"test","line":"L1","status":"rejected","reason":"low_confidence","detail":"it is not sure enough","place":null,"confidence":0.6,"candidates":[],"model":"tamil-000000","lexicon":"test-000000","elapsed_ms":2.0,"unix_ms":1774958403003,"schema":1}','name',NULL,NULL,NULL,0,0,'answered',NULL,'ann test 1883c89d',1774958406003);
INSERT INTO "tasks" VALUES(4,'4b124f5cd189008e2437adeaa2ee8abe',4,'test',1774958403004,'{"id":"waiting","region":"test","line":"L1","status":"rejected","reason":"low_confidence","detail":"it is not sure enough","place":null,"confidence":0.6,"candidates":[],"model":"tamil-000000","lexicon":"test-000000","elapsed_ms":2.0,"unix_ms":1774958403004,"schema":1}','name',NULL,NULL,NULL,0,0,'waiting',NULL,NULL,0);
CREATE TABLE users (
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	password_hash TEXT NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "users" VALUES('ann','operator','$argon2id$v=19$m=19456,t=2,p=1$RzeLI8Czd/Yj07qhhhW4uw$a5x5RfVhj9UI8IM80a8djRHDJUznr7IF5M+P2F/Xqa8');
CREATE INDEX answers_by_task ON answers (task);
CREATE INDEX answers_by_time ON answers (unix_ms, region, operator, action, took_ms, is_outvoted);
CREATE INDEX audits_by_time ON audits (unix_ms, region, outcome, max_error_rate);
CREATE INDEX barcodes_by_piece ON barcodes (piece);
CREATE INDEX images_by_time ON images (unix_ms);
CREATE INDEX pieces_by_id ON pieces (id);
CREATE INDEX pieces_by_time ON pieces (unix_ms);
CREATE INDEX tasks_by_age ON tasks (state, region, is_referred, unix_ms, is_audit);
CREATE INDEX tasks_by_deadline ON tasks (state, region, deadline_ms);
CREATE UNIQUE INDEX tasks_by_fingerprint ON tasks (fingerprint);
CREATE INDEX tasks_by_piece ON tasks (piece);
CREATE INDEX tasks_by_seat ON tasks (seat);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('tasks',4);
COMMIT;
