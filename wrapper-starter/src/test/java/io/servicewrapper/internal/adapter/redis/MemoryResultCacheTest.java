package io.servicewrapper.internal.adapter.redis;

import io.servicewrapper.internal.port.MemoryResultCache;
import io.servicewrapper.internal.port.ResultCache;

class MemoryResultCacheTest extends ResultCacheContract {

    @Override
    ResultCache cache() {
        return new MemoryResultCache();
    }
}
