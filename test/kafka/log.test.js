import { openLog } from '#src/log/open.js';
import { useKafka } from '../support/kafka.js';
import { logContract } from '../support/logContract.js';

const { skip, fresh } = await useKafka();

logContract(
  'the Kafka log',
  () => {
    const { options } = fresh();
    return (more) => openLog({ ...options, ...more }, 'write');
  },
  { skip },
);
