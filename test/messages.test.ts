import { testMessages } from './message-cases.ts';

testMessages('sim');
